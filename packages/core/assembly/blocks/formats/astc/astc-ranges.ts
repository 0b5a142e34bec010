// ASTC stores an endpoint as some bits and perhaps a digit in base 3 or 5: a trit or a quint.
// The digits of several endpoints are packed together, and dealt out between their bits.
import { setField } from '../../bit-fields';
import { widen } from '../../fit/rounding';
import { add, floats, ints, lookUp, toFloat, toInt, Vectors } from '../../lanes';

/** How many bits of the packed digits follow each endpoint. */
const TRIT_SHARES = memory.data<u8>([2, 2, 1, 2, 1]);
const QUINT_SHARES = memory.data<u8>([3, 2, 2]);
/** Where a group's digits add up, as one number, above its bits. */
const DIGITS_AT = 56;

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

/** Of a number whose lowest digit is the first endpoint's. */
function packDigits(base: i32, n: i32): i32 {
  if (base === 5) return packQuints(n % 5, (n / 5) % 5, n / 25);
  return packTrits(n % 3, (n / 3) % 3, (n / 9) % 3, (n / 27) % 3, n / 81);
}

function entriesAt(table: usize, first: i32, second: i32): v128 {
  return v128.load64_lane(table + 8 * second, v128.load64_zero(table + 8 * first), 1);
}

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
  /** The endpoints in a group, whose digits are packed together, and the bits that they take. */
  private groupLength: i32;
  private groupBits: i32;
  /** For each place in a group and each value: its bits in that place, and its digit's worth. */
  private fields: usize = heap.alloc(5 * 256 * 8);
  /** For each sum of a group's digits: their packed bits, dealt out. */
  private digitFields: usize = heap.alloc(3 ** 5 * 8);

  constructor(base: i32, bits: i32, step: i32 = 0) {
    // For each value in the range. An even one that is missing gets the next one's.
    const codes = heap.alloc(256);
    for (let code = 0; code < base << bits; code++) {
      store<u8>(codes + unquantize(base, bits, step, code), code);
    }
    // Zero is code 0, so every other value in the range has a code that is not.
    for (let below = 0, above = 1; above < 256; above++) {
      if (!load<u8>(codes + above)) continue;
      memory.fill(this.nearest + 2 * below, <u8>below, above - below);
      memory.fill(this.nearest + below + above, <u8>above, above - below + 2);
      below = above;
    }
    this.holdsOffsets = base > 1 && base << bits > 128;
    for (let value = 2; value < 256; value += 2) {
      if (!load<u8>(codes + value)) store<u8>(codes + value, load<u8>(codes + value + 1));
    }
    this.layOutGroup(base, bits, codes);
  }

  private layOutGroup(base: i32, bits: i32, codes: usize): void {
    this.groupLength = base === 3 ? 5 : 3;
    let at = 0;
    for (let place = 0, worth = 1; place < this.groupLength; place++, worth *= base) {
      for (let value = 0; value < 256; value++) {
        const code: u64 = load<u8>(codes + value);
        const field = ((code & ((1 << bits) - 1)) << at) | (((code >> bits) * worth) << DIGITS_AT);
        store<u64>(this.fields + 8 * (256 * place + value), field);
      }
      at += bits;
      if (base === 1) continue;
      const share: i32 = load<u8>((base === 3 ? TRIT_SHARES : QUINT_SHARES) + place);
      const dealt = at - bits * (place + 1);
      for (let sum = 0; sum < 3 ** 5; sum++) {
        const field = (<u64>((packDigits(base, sum) >> dealt) & ((1 << share) - 1))) << at;
        store<u64>(this.digitFields + 8 * sum, load<u64>(this.digitFields + 8 * sum) | field);
      }
      at += share;
    }
    this.groupBits = at;
  }

  /** The bits of a group, for two of the four blocks. */
  private groupOf(values: Vectors, length: i32, lane: i32): v128 {
    let sums = ints(0);
    for (let place = 0; place < length; place++) {
      const fields = this.fields + 8 * 256 * place;
      sums = i64x2.add(
        sums,
        entriesAt(fields, values.lane(place, lane), values.lane(place, lane + 1)),
      );
    }
    const digits = entriesAt(
      this.digitFields,
      i8x16.extract_lane_u(sums, 7),
      i8x16.extract_lane_u(sums, 15),
    );
    return v128.or(i64x2.shr_u(i64x2.shl(sums, 8), 8), digits);
  }

  round(values: v128): v128 {
    const halfSteps = toInt(add(add(values, values), floats(-0.499)));
    return toFloat(lookUp(this.nearest, halfSteps));
  }

  /** Writes values of the range as the specification's integer sequence, of 64 bits at most. */
  setSequence(at: i32, values: Vectors, count: i32): void {
    let front = ints(0);
    let back = ints(0);
    for (let first = 0, shift = 0; first < count; first += this.groupLength) {
      const length = min(this.groupLength, count - first);
      front = v128.or(front, i64x2.shl(this.groupOf(values.from(first), length, 0), shift));
      back = v128.or(back, i64x2.shl(this.groupOf(values.from(first), length, 2), shift));
      shift += this.groupBits;
    }
    setField(at, 32, v128.shuffle<i32>(front, back, 0, 2, 4, 6));
    setField(at + 32, 32, v128.shuffle<i32>(front, back, 1, 3, 5, 7));
  }
}

export const RANGE_40 = new Range(5, 3, 26);
export const RANGE_48 = new Range(3, 4, 22);
export const RANGE_160 = new Range(5, 5, 6);
export const RANGE_192 = new Range(3, 6, 5);
export const RANGE_256 = new Range(1, 8);
