// SHA-256 (FIPS 180-4). Browsers offer their own only over HTTPS, and a laboratory's network may have none.

const BLOCK_BYTES = 64;
const PRIMES = firstPrimes(64);
const INITIAL_HASH = PRIMES.slice(0, 8).map((prime) => fractionBits(Math.sqrt(prime))); // 5.3.3
const ROUND_CONSTANTS = PRIMES.map((prime) => fractionBits(Math.cbrt(prime))); // 4.2.2

/**
 * @param {Uint8Array} bytes
 * @returns {string} in lower-case hexadecimal
 */
export function sha256(bytes) {
  const message = padded(bytes);
  const hash = Uint32Array.from(INITIAL_HASH);
  const schedule = new Int32Array(64);
  for (let start = 0; start < message.byteLength; start += BLOCK_BYTES) {
    fillSchedule(schedule, message, start);
    compress(hash, schedule);
  }
  return Array.from(hash, (word) => word.toString(16).padStart(8, "0")).join("");
}

/**
 * 5.1.1: a one bit, zeros, and the length in bits.
 * @param {Uint8Array} bytes
 */
function padded(bytes) {
  const message = new Uint8Array(Math.ceil((bytes.length + 9) / BLOCK_BYTES) * BLOCK_BYTES);
  message.set(bytes);
  message[bytes.length] = 0x80;
  const view = new DataView(message.buffer);
  view.setBigUint64(message.length - 8, BigInt(bytes.length * 8));
  return view;
}

/**
 * 6.2.2, step 1.
 * @param {Int32Array} schedule
 * @param {DataView} message
 * @param {number} start
 */
function fillSchedule(schedule, message, start) {
  for (let t = 0; t < 16; t++) {
    schedule[t] = message.getInt32(start + 4 * t);
  }
  for (let t = 16; t < 64; t++) {
    const early = schedule[t - 15];
    const late = schedule[t - 2];
    const sigma0 = rotate(early, 7) ^ rotate(early, 18) ^ (early >>> 3);
    const sigma1 = rotate(late, 17) ^ rotate(late, 19) ^ (late >>> 10);
    schedule[t] = sigma1 + schedule[t - 7] + sigma0 + schedule[t - 16];
  }
}

/**
 * 6.2.2, steps 2 to 4.
 * @param {Uint32Array} hash
 * @param {Int32Array} schedule
 */
function compress(hash, schedule) {
  let [a, b, c, d, e, f, g, h] = hash;
  for (let t = 0; t < 64; t++) {
    const choice = (e & f) ^ (~e & g);
    const majority = (a & b) ^ (a & c) ^ (b & c);
    const t1 = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + choice + ROUND_CONSTANTS[t] + schedule[t];
    const t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + majority;
    [a, b, c, d, e, f, g, h] = [(t1 + t2) | 0, a, b, c, (d + t1) | 0, e, f, g];
  }
  [a, b, c, d, e, f, g, h].forEach((word, place) => (hash[place] += word));
}

/**
 * @param {number} word
 * @param {number} bits
 */
function rotate(word, bits) {
  return (word >>> bits) | (word << (32 - bits));
}

/** @param {number} root */
function fractionBits(root) {
  return ((root % 1) * 2 ** 32) | 0;
}

/** @param {number} count */
function firstPrimes(count) {
  /** @type {number[]} */
  const primes = [];
  for (let candidate = 2; primes.length < count; candidate++) {
    if (primes.every((prime) => candidate % prime !== 0)) primes.push(candidate);
  }
  return primes;
}
