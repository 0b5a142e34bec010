// Which of an EXR's channels are the picture.
import { type Decoding, unsupported } from '../decoded.js';
import type { Channel, Part } from './header.js';

export interface Layer {
  part: Part;
  name: string;
  /** One for grey, or those of red, green and blue. A missing one is 0. */
  colors: (Channel | undefined)[];
  alpha: Channel | undefined;
  /** `colors` are Y, RY and BY. */
  hasChroma: boolean;
  /** Lowest for the likeliest picture. */
  rank: number;
}

/** Channels that make a picture, the likeliest first. `-` stands for none. */
const LAYOUTS = ['r g b', 'y ry by', 'x y z', 'x y -', 'y', 'r g -', 'r - b', '- g b', 'u v -'];
const LONG_NAMES: Record<string, string> = { red: 'r', green: 'g', blue: 'b', alpha: 'a' };
/** What Blender and other renderers call the finished picture. */
const FINISHED = /(^|\.)(combined|beauty|rgba?)$/i;

function layerOf(part: Part, prefix: string, channels: Map<string, Channel>): Layer | undefined {
  const name = prefix || part.name;
  const alpha = channels.get('a');
  const index = LAYOUTS.findIndex((layout) =>
    layout.split(' ').every((letter) => letter === '-' || channels.has(letter)),
  );
  if (index >= 0) {
    const layout = LAYOUTS[index];
    const colors = layout.split(' ').map((letter) => channels.get(letter));
    const isMain = !prefix && !part.number && !layout.startsWith('x') && !layout.includes('-');
    let rank = 2 + index;
    if (index === 0 && FINISHED.test(name)) rank = 1;
    if (isMain) rank = 0;
    return { part, name, colors, alpha, hasChroma: layout === 'y ry by', rank };
  }
  const others = [...channels].filter(([letter]) => letter !== 'a');
  const besidesDepth = others.filter(([letter]) => letter !== 'z' && letter !== 'zback');
  if (besidesDepth.length > 1) return undefined;
  const grey = (besidesDepth[0] ?? others[0])?.[1];
  const rank = 2 + LAYOUTS.length + Number(besidesDepth.length === 0);
  return { part, name, colors: [grey ?? alpha], alpha: grey && alpha, hasChroma: false, rank };
}

function layersOf(part: Part): Layer[] {
  const groups = new Map<string, Map<string, Channel>>();
  for (const channel of part.channels) {
    const dot = channel.name.lastIndexOf('.');
    const prefix = channel.name.slice(0, Math.max(dot, 0));
    const suffix = channel.name.slice(dot + 1).toLowerCase();
    const group = groups.get(prefix) ?? new Map<string, Channel>();
    const letter = Object.hasOwn(LONG_NAMES, suffix) ? LONG_NAMES[suffix] : suffix;
    if (!group.has(letter)) group.set(letter, channel);
    groups.set(prefix, group);
  }
  return [...groups].flatMap(([prefix, channels]) => layerOf(part, prefix, channels) ?? []);
}

export function chooseLayer(parts: Part[], { warn }: Decoding): Layer {
  const [best, next] = parts.flatMap(layersOf).sort((a, b) => a.rank - b.rank);
  if (!best) {
    const names = parts.flatMap(({ channels }) => channels.map(({ name }) => name));
    if (names.length === 0) throw new Error('it has no channels');
    const what = `an EXR with the channels ${names.slice(0, 8).join(', ')}`;
    throw unsupported(what, 'with channels named R, G and B, or with only one');
  }
  if (next?.rank === best.rank) {
    warn(
      `The EXR has several layers, and the first, "${best.name}", is used. ` +
        'For another, export it by itself.',
    );
  }
  return best;
}
