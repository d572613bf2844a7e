// The wasm is downloaded in two parts. The first is a module in which some functions only trap. The
// rest is their real code, so that nothing comes twice and no call crosses between modules. It is
// wrapped as a module with one custom section, because servers compress only the types that they know.

const HEADER_LENGTH = 8;
const CUSTOM_SECTION = 0;
const CODE_SECTION = 10;
const NO_NAME = [0];
/** A function's length, no locals, `unreachable` and `end`. */
const TRAP = Uint8Array.of(3, 0, 0x00, 0x0b);

/** Of a number in LEB128: its value, and where it ends. */
function readNumber(bytes, start) {
  let [value, end] = [0, start];
  do value += (bytes[end] & 0x7f) * 128 ** (end - start);
  while (bytes[end++] & 0x80);
  return { value, end };
}

const writeNumber = (value) =>
  value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...writeNumber(value >>> 7)];

/** Where something ends that starts with its length. */
function endOf(bytes, start) {
  const { value, end } = readNumber(bytes, start);
  return end + value;
}

/** Each with its length before it. */
function functionsIn(bytes) {
  const functions = [];
  for (let start = 0; start < bytes.length; start = endOf(bytes, start)) {
    functions.push(bytes.subarray(start, endOf(bytes, start)));
  }
  return functions;
}

const lengthOf = (pieces) => pieces.reduce((length, piece) => length + piece.length, 0);

function concatenated(pieces) {
  const all = new Uint8Array(lengthOf(pieces));
  let start = 0;
  for (const piece of pieces) {
    all.set(piece, start);
    start += piece.length;
  }
  return all;
}

/** The module with each function's code replaced. They are numbered from 0, without imports. */
function withCode(module, replace) {
  let section = HEADER_LENGTH;
  while (module[section] !== CODE_SECTION) {
    if (!(section < module.length)) throw new Error("The wasm has no code.");
    section = endOf(module, section + 1);
  }
  const [count, end] = [readNumber(module, section + 1).end, endOf(module, section + 1)];
  const first = readNumber(module, count).end;
  const code = [
    module.subarray(count, first),
    ...functionsIn(module.subarray(first, end)).map(replace),
  ];
  const before = module.subarray(0, section + 1);
  return concatenated([before, writeNumber(lengthOf(code)), ...code, module.subarray(end)]);
}

const isTrap = (code) => TRAP.every((byte, index) => code[index] === byte);

/**
 * @param {Uint8Array} module
 * @param {(position: number) => boolean} canWait
 */
export function split(module, canWait) {
  const rest = [];
  const first = withCode(module, (code, position) => {
    if (!canWait(position) && !isTrap(code)) return code;
    rest.push(code);
    return TRAP;
  });
  const section = [NO_NAME, ...rest];
  const start = [
    module.subarray(0, HEADER_LENGTH),
    [CUSTOM_SECTION],
    writeNumber(lengthOf(section)),
  ];
  return { first, rest: concatenated([...start, ...section]) };
}

/**
 * @param {Uint8Array} first
 * @param {Uint8Array} rest
 */
export function joined(first, rest) {
  const start = readNumber(rest, HEADER_LENGTH + 1).end + NO_NAME.length;
  const missing = functionsIn(rest.subarray(start)).values();
  return withCode(first, (code) => (isTrap(code) ? missing.next().value : code));
}
