// Level 0 is usually the decoded image itself. So helpers begin on the decoder's frame, while it is
// still being read and filtered here. Their blocks are dropped if that guess proves wrong.
import { type Encoding, encodingOf, type GpuChain } from '../../gpu/gpu-chain.js';
import { planUpload, type Upload } from '../../gpu/plan-upload.js';
import type { FrameListener } from '../../image-files/browser/readback.js';
import { bandHeightFor, type FrameOrder } from './parcel.js';

export interface HeadStart {
  /** The image's pixels may later be flipped in place, but not changed in any other way. */
  onFrame: FrameListener;
  /** The bands of the chain that helpers already have. */
  bandsBegunIn(chain: GpuChain): number[];
}

/** Encoding this much of level 0 takes about as long as reading the image and filtering it. */
const EARLY_SHARE = 0.6;

const LIKELY_PIXELS = {
  format: 'rgba',
  type: 'unsigned_byte',
  colorSpace: 'srgb',
  premultiplied: false,
  flipY: false,
  content: { isOpaque: true, facesOutward: true, looksLikeNormals: false },
  levelCount: 1,
  depth: 1,
} as const;

function likelyEncoding(width: number, height: number, upload: Upload): Encoding | undefined {
  const { usage, device, limit } = upload;
  const info = { ...LIKELY_PIXELS, width, height, sourceWidth: width, sourceHeight: height };
  const { format, firstLevel } = planUpload(
    { ...info, wrap: ['clamp', 'clamp', 'clamp'] },
    usage,
    device,
    limit,
  );
  // A cut-out's level 0 is bled, or holds its mask.
  if (format.blockSide === 1 || firstLevel > 0 || usage.kind === 'cutout') return undefined;
  return encodingOf({ gpuFormat: format, usage, premultiplied: device.alpha === 'multiplied' });
}

/** `flipY` says whether the chain is likely to have the image's rows in reverse. */
export function startEarly(
  helpers: MessagePort[],
  upload: Upload,
  keepsSide: (side: number) => boolean,
  flipY = false,
): HeadStart {
  let image: Parameters<FrameListener>[1] | undefined;
  let encoding: Encoding | undefined;
  let begun: number[] = [];

  const onFrame: FrameListener = (frame, decoded) => {
    const { width, height } = decoded;
    [image, encoding] = [decoded, likelyEncoding(width, height, upload)];
    if (!encoding || !keepsSide(width) || !keepsSide(height)) return;
    const count = Math.ceil((EARLY_SHARE * height) / bandHeightFor(width));
    const bands = [...Array(count).keys()];
    try {
      for (const [i, helper] of helpers.entries()) {
        const indices = bands.filter((index) => index % helpers.length === i);
        const order: FrameOrder = { frame, width, height, depth: 1, flipY, indices, ...encoding };
        helper.postMessage(order);
      }
      begun = bands;
    } catch {
      // This browser cannot share a frame, so the helpers wait for the chain.
    }
  };

  function bandsBegunIn(chain: GpuChain): number[] {
    const [base] = chain.levels;
    const isImage = base.data.buffer === image?.data.buffer && base.width === image.width;
    const isAsGuessed =
      !chain.layout &&
      chain.flipY === flipY &&
      JSON.stringify(encodingOf(chain)) === JSON.stringify(encoding);
    return isImage && isAsGuessed ? begun : [];
  }

  return { onFrame, bandsBegunIn };
}
