// Some pages refuse `fetch`, or the blob: URL that an SVG needs, and yet show the image in an <img>.
import { MipmapError } from '../../errors.js';
import { pixelsOfElement } from '../../image-files/browser/decode-bitmap.js';
import type { ImageDecoder } from '../../image-files/open-image-file.js';
import { normalMapUrl } from '../fetch/extra-files.js';
import type { TextureRequest } from '../texture-request.js';

async function elementAt(
  url: string,
  { credentials }: RequestInit = {},
): Promise<HTMLImageElement> {
  const image = new Image();
  // A web view may count its own files as another origin, and answer them with no CORS headers.
  if (/^(https?:)?\/\//i.test(url)) {
    image.crossOrigin = credentials === 'include' ? 'use-credentials' : 'anonymous';
  }
  await new Promise((resolve, reject) => {
    Object.assign(image, { onload: resolve, onerror: reject, src: url });
  });
  return image;
}

/**
 * The same request, with its files loaded as elements, or `undefined` if those fail too. A file of
 * one word stands for each element.
 */
export async function requestByElements(
  request: TextureRequest,
): Promise<TextureRequest | undefined> {
  if (typeof Image === 'undefined' || request.elements) return undefined;
  const { url, layerUrls = [], options, fetchOptions } = request;
  const normalUrl = normalMapUrl(options);
  const urls = [url, ...layerUrls, ...(normalUrl === undefined ? [] : [normalUrl])];
  const loading = Promise.all(urls.map((each) => elementAt(each, fetchOptions)));
  const elements = await loading.catch(() => undefined);
  if (!elements) return undefined;

  const [bytes, ...others] = elements.map((_, index) =>
    new TextEncoder().encode(`element:${index}`),
  );
  const decodeImage: ImageDecoder = (file, decoding) => {
    const element = elements[Number(new TextDecoder().decode(file).split(':')[1])];
    if (!element) throw new MipmapError('unsupported', 'This page cannot decode the normal map.');
    return pixelsOfElement(element, decoding?.colorSpace !== 'linear');
  };
  const extraFiles = {
    layers: others.slice(0, layerUrls.length),
    normalMap: others[layerUrls.length] ?? request.extraFiles?.normalMap,
  };
  return {
    ...request,
    bytes,
    extraFiles,
    decodeImage,
    elements: elements.slice(0, 1 + layerUrls.length),
  };
}
