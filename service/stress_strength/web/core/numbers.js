// Reading the numbers that people type, and writing numbers for people to read.

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MAY_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2},\d{3}$/;

/** Takes a decimal comma where it can mean nothing else. Throws a RangeError that says why not. */
export function parseNumber(typed, { percent = false } = {}) {
  const isPercent = percent && typed.trim().endsWith("%");
  const text = (isPercent ? typed.trim().slice(0, -1) : typed).trim().replaceAll("−", "-");
  if (MAY_BE_THOUSANDS.test(text)) {
    throw new RangeError(`Write ${text.replace(",", "")} or ${text.replace(",", ".")}.`);
  }
  const match = text.replace(",", ".").match(DECIMAL);
  if (!match) throw new RangeError("Give a number, such as 12.5 or 1e-6.");
  // Moving the exponent is exact, where dividing by 100 is not.
  const [digits, exponent = 0] = match[0].split(/e/i);
  const value = Number(`${digits}e${Number(exponent) - (isPercent ? 2 : 0)}`);
  if (!Number.isFinite(value) || (value === 0 && Number(digits) !== 0)) {
    throw new RangeError("This number is too large or too small to compute with.");
  }
  return value;
}

/** Without the noise that arithmetic leaves in the last digits. */
export function tidy(value) {
  return Number(value.toPrecision(12));
}

function timesTenTo(mantissa, exponent) {
  const raised = String(exponent)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]);
  return `${mantissa} × 10${raised}`;
}

export function formatNumber(value, digits = 6) {
  const size = Math.abs(value);
  const [mantissa, exponent] = size
    .toExponential(digits - 1)
    .split("e")
    .map(Number);
  let text = String(Number(size.toPrecision(digits)));
  // A whole number keeps its digits, but a long row of zeros is hard to count.
  const isRound = exponent >= 7 && Number(size.toPrecision(Math.min(digits, 7))) === size;
  if (Number.isSafeInteger(size) && !isRound) text = String(size);
  else if (exponent < -3 || exponent >= 7) text = timesTenTo(mantissa, exponent);
  return value < 0 ? `−${text}` : text;
}

export function formatPercent(fraction) {
  return `${tidy(100 * fraction)}%`;
}

const DIGITS = 3;

function roundWith(round, value, digits) {
  const [mantissa, exponent] = value.toExponential(11).split("e").map(Number);
  return Number(`${round(tidy(mantissa * 10 ** (digits - 1)))}e${exponent - digits + 1}`);
}

/** A measured or computed quantity. A lower bound passes Math.floor. */
export function formatAmount(value, digits, round = Math.round) {
  return formatNumber(roundWith(round, value, digits), digits);
}

const OPPOSITE = new Map([
  [Math.round, Math.round],
  [Math.floor, Math.ceil],
  [Math.ceil, Math.floor],
]);

/**
 * The digits of whichever of the probability and its complement is smaller, so that a value
 * near 1 never reads as 1. A bound passes Math.floor or Math.ceil, to be rounded outwards.
 */
export function formatProbability(probability, complement = 1 - probability, options = {}) {
  const { round = Math.round, digits = DIGITS } = options;
  if (probability <= complement) return formatNumber(roundWith(round, probability, digits), digits);
  const gap = roundWith(OPPOSITE.get(round), complement, digits);
  if (gap === 0) return "1";
  if (gap < 1e-10) return `1 − ${formatNumber(gap, digits)}`;
  const decimals = digits - 1 - Math.floor(Math.log10(gap));
  return (1 - gap).toFixed(decimals).replace(/0+$/, "");
}

/** For a probability too small for a double. */
export function formatFromLog10(log10) {
  // Far enough out, a double holds no fraction of the logarithm, and so no digit of the number.
  if (log10 < -1e9) return `10^(${formatNumber(log10, DIGITS)})`;
  const exponent = Math.floor(log10);
  const [mantissa, carry] = (10 ** (log10 - exponent)).toExponential(DIGITS - 1).split("e");
  return timesTenTo(Number(mantissa), exponent + Number(carry));
}

const COUNT = new Intl.NumberFormat("en", { maximumSignificantDigits: DIGITS });
const LONG_COUNT = new Intl.NumberFormat("en", {
  maximumSignificantDigits: DIGITS,
  notation: "compact",
  compactDisplay: "long",
});

/** "1 in 50 million"; null where that would be no easier to grasp than the probability. */
export function formatOdds(probability) {
  if (!(probability > 1e-15 && probability <= 0.5)) return null;
  return `1 in ${(probability > 1e-6 ? COUNT : LONG_COUNT).format(1 / probability)}`;
}
