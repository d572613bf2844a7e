// The programs of ../programs in plain JavaScript, with the simulator's generator and seeding.

const GOLDEN_GAMMA = 0x9e3779b97f4a7c15n;

/** The high and low halves of xoroshiro128+'s two words. BigInts would be several times slower. */
const state = new Int32Array(4);

function mix(word) {
  const once = BigInt.asUintN(64, (word ^ (word >> 30n)) * 0xbf58476d1ce4e5b9n);
  const twice = BigInt.asUintN(64, (once ^ (once >> 27n)) * 0x94d049bb133111ebn);
  return twice ^ (twice >> 31n);
}

function unit() {
  const aHigh = state[0];
  const aLow = state[1];
  const bHigh = state[2];
  const bLow = state[3];
  const low = (aLow + bLow) | 0;
  const carry = ((aLow & bLow) | ((aLow | bLow) & ~low)) >>> 31;
  const high = (aHigh + bHigh + carry) | 0;
  const bothHigh = aHigh ^ bHigh;
  const bothLow = aLow ^ bLow;
  state[0] = ((aHigh << 24) | (aLow >>> 8)) ^ bothHigh ^ ((bothHigh << 16) | (bothLow >>> 16));
  state[1] = ((aLow << 24) | (aHigh >>> 8)) ^ bothLow ^ (bothLow << 16);
  state[2] = (bothLow << 5) | (bothHigh >>> 27);
  state[3] = (bothHigh << 5) | (bothLow >>> 27);
  return ((high >>> 0) * 2 ** 21 + (low >>> 11)) * 2 ** -53;
}

function walkFrom(x, n) {
  return x < n ? walkFrom(x + (3 * unit() - 1), n) + 1 : 0;
}

const PROGRAMS = {
  "uniform-walk"(n) {
    let cost = 0;
    for (let x = 0; x < n; cost++) x += 3 * unit() - 1;
    return cost;
  },
  "coin-walk"(n) {
    let cost = 0;
    for (let x = 0; x < n; cost++) x += unit() < 0.75 ? 1 : -1;
    return cost;
  },
  "nested-loops"(n) {
    let cost = 0;
    for (let i = 0; i < n; ) {
      for (let j = 0; j < n; cost++) j += Math.floor(3 * unit());
      if (unit() < 0.5) i++;
    }
    return cost;
  },
  recursion: (n) => walkFrom(0, n),
  "shuffle-sort"(n) {
    const a = new Array(n + 1).fill(0);
    for (let i = 1; i <= n; i++) {
      const other = 1 + Math.floor(i * unit());
      a[i] = a[other];
      a[other] = i;
    }
    let cost = 0;
    for (let i = 2; i <= n; i++) {
      for (let j = i; j > 1 && a[j - 1] > a[j]; j--, cost++) {
        const larger = a[j - 1];
        a[j - 1] = a[j];
        a[j] = larger;
      }
    }
    return cost;
  },
};

export function meanByHand(name, { inputs: [n], seed, runs }) {
  const program = PROGRAMS[name];
  let key = mix(BigInt(seed));
  let total = 0;
  for (let run = 0; run < runs; run++) {
    for (let index = 0; index < 4; index += 2) {
      key = BigInt.asUintN(64, key + GOLDEN_GAMMA);
      const word = mix(key);
      state[index] = Number(word >> 32n);
      state[index + 1] = Number(word & 0xffffffffn);
    }
    total += program(n);
  }
  return total / runs;
}
