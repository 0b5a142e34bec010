// ASTC stores an endpoint as some bits and perhaps a digit in base 3 or 5: a trit or a quint.
// The digits of several endpoints are packed together, and dealt out between their bits.
import { setField } from '../../bit-fields';
import { widen } from '../../fit/rounding';
import { add, floats, ints, lookUp, toFloat, toInt, Vectors } from '../../lanes';

const PACKED_TRITS = memory.data(3 ** 5);
const PACKED_QUINTS = memory.data(5 ** 3);
/** How many bits of the packed digits follow each endpoint. */
const TRIT_SHARES = memory.data<u8>([2, 2, 1, 2, 1]);
const QUINT_SHARES = memory.data<u8>([3, 2, 2]);

/** The inverse of the specification's decoding of five trits. */
function packTrits(t0: i32, t1: i32, t2: i32, t3: i32, t4: i32): i32 {
  let three = (t2 << 4) | (t1 << 2) | t0;
  if (t2 === 2) three = t1 === 2 ? 0b01100 | t0 : (t1 << 4) | (t0 << 2) | 0b11;
  if (t4 < 2) return (t4 << 7) | (t3 << 5) | three;
  if (t3 < 2) return (t3 << 7) | 0b1100000 | three;
  return ((three >> 2) << 5) | 0b11100 | (three & 3);
}

function packQuints(q0: i32, q1: i32, q2: i32): i32 {
  if (q0 === 4 && q1 === 4) return q2 === 4 ? 0b111 : (q2 << 3) | 0b110;
  const two = q1 === 4 ? (q0 << 3) | 0b101 : (q1 << 3) | q0;
  return q2 === 4 ? ((~two & 0b110) << 4) | (two & 0b11001) | 0b110 : (q2 << 5) | two;
}

for (let n = 0; n < 3 ** 5; n++) {
  store<u8>(PACKED_TRITS + n, packTrits(n % 3, (n / 3) % 3, (n / 9) % 3, (n / 27) % 3, n / 81));
}
for (let n = 0; n < 5 ** 3; n++)
  store<u8>(PACKED_QUINTS + n, packQuints(n % 5, (n / 5) % 5, n / 25));

/** The byte that a digit and its bits stand for. `step` is the specification's C. */
function unquantize(base: i32, bits: i32, step: i32, code: i32): i32 {
  if (base === 1) return widen(code, bits);
  const mirror = code & 1 ? 0x1ff : 0;
  const upper = (code & ((1 << bits) - 1)) >> 1;
  // The specification's B has the upper bits at its top, and as many again as fit at its foot.
  const footBits = (base === 3 ? 7 : 6) - bits;
  const foot = ((upper << (bits - 1)) | upper) >> (2 * (bits - 1) - footBits);
  const sum = (code >> bits) * step + ((upper << (10 - bits)) | foot);
  return (mirror & 0x80) | ((sum ^ mirror) >> 2);
}

/** The values that endpoints can take. A block gets the finest range that its spare bits hold. */
@unmanaged
export class Range {
  /** An offset mode ignores a value's lowest bit, and this range has one of every such two. */
  holdsOffsets: bool;
  /** For each half step from 0 to 255.5. */
  private nearest: usize = heap.alloc(512);
  /** For each value in the range. An even one that is missing has the next one's. */
  private codes: usize = heap.alloc(256);

  constructor(
    private base: i32,
    private bits: i32,
    step: i32 = 0,
  ) {
    for (let code = 0; code < base << bits; code++) {
      store<u8>(this.codes + unquantize(base, bits, step, code), code);
    }
    // Zero is code 0, so every other value in the range has a code that is not.
    for (let below = 0, above = 1; above < 256; above++) {
      if (!load<u8>(this.codes + above)) continue;
      memory.fill(this.nearest + 2 * below, <u8>below, above - below);
      memory.fill(this.nearest + below + above, <u8>above, above - below + 2);
      below = above;
    }
    this.holdsOffsets = base > 1 && base << bits > 128;
    for (let value = 2; value < 256; value += 2) {
      if (!load<u8>(this.codes + value))
        store<u8>(this.codes + value, load<u8>(this.codes + value + 1));
    }
  }

  round(values: v128): v128 {
    const halfSteps = toInt(add(add(values, values), floats(-0.499)));
    return toFloat(lookUp(this.nearest, halfSteps));
  }

  /** Writes values of the range as the specification's integer sequence. */
  setSequence(at: i32, values: Vectors, count: i32): void {
    const bits = this.bits;
    const base = this.base;
    const together = base === 3 ? 5 : 3;
    for (let first = 0; first < count; first += together) {
      const codes = values.from(first);
      const length = min(together, count - first);
      let digits = ints(0);
      for (let i = length - 1; i >= 0; i--) {
        codes[i] = lookUp(this.codes, codes[i]);
        digits = i32x4.add(i16x8.mul(digits, ints(base)), i32x4.shr_u(codes[i], bits));
      }
      let packed = lookUp(base === 3 ? PACKED_TRITS : PACKED_QUINTS, digits);
      for (let i = 0; i < length; i++) {
        const share: i32 = base === 1 ? 0 : load<u8>((base === 3 ? TRIT_SHARES : QUINT_SHARES) + i);
        const ownBits = v128.and(codes[i], ints((1 << bits) - 1));
        const digitBits = v128.and(packed, ints((1 << share) - 1));
        at = setField(at, bits + share, v128.or(ownBits, i32x4.shl(digitBits, bits)));
        packed = i32x4.shr_u(packed, share);
      }
    }
  }
}

export const RANGE_40 = new Range(5, 3, 26);
export const RANGE_48 = new Range(3, 4, 22);
export const RANGE_160 = new Range(5, 5, 6);
export const RANGE_192 = new Range(3, 6, 5);
export const RANGE_256 = new Range(1, 8);
