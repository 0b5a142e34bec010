/** Decodes a file in an `<img>`, which needs a document and obeys the page's `img-src`. */
export async function loadImageElement(file: Blob): Promise<HTMLImageElement> {
  const image = new Image();
  image.src = URL.createObjectURL(file);
  await image.decode().finally(() => URL.revokeObjectURL(image.src));
  return image;
}
