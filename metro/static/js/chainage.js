// Places on a track, and the design there. Mirrors track/chainage.py, design.py and locator.py.

const PICKET = 100_000;
const METRES = "(\\d{1,7}(?:[.,]\\d{1,3})?)";
const AS_PICKET = new RegExp(`^(пк|pk)?\\.?(\\d{1,5})(?:\\+${METRES}[мm]?)?$`);
const AS_KILOMETRE = new RegExp(`^(?:(?:км|km)\\.?(\\d{1,4})|(\\d{1,4})(?:км|km)\\+?)(?:\\+?${METRES}[мm]?)?$`);
const AS_METRES = new RegExp(`^${METRES}([мm])?$`);
const BEND = 10n ** 11n;

export const millimetres = (text) => Math.round(Number((text ?? "0").replace(",", ".").replace("−", "-")) * 1000);
const plain = (text) => text.toLowerCase().split(/\s+/).join(" ").trim();

function between([first, last], along, length) {
  const top = BigInt(first) * BigInt(length - along) + BigInt(last) * BigInt(along) + BigInt(length) / 2n;
  return top / BigInt(length) - (top % BigInt(length) < 0n ? 1n : 0n);
}

export class Locator {
  constructor(described) {
    Object.assign(this, described);
  }

  startOf(picket) {
    return this.pickets.reduce((sum, [number, length]) => sum + (number < picket ? length - PICKET : 0), picket * PICKET);
  }

  picketAt(distance) {
    let picket = Math.floor(distance / PICKET);
    while (this.startOf(picket) > distance) picket -= 1;
    while (this.startOf(picket + 1) <= distance) picket += 1;
    return picket;
  }

  pointText(distance) {
    const picket = this.picketAt(distance);
    const past = distance - this.startOf(picket);
    const plus = (past / 1000).toFixed(3).padStart(6, "0").replace(/\.?0+$/, "").replace(".", ",");
    return `ПК ${picket}${past ? `+${plus}` : ""}`;
  }

  text([start, end]) {
    return [...new Set([start, end])].map((distance) => this.pointText(distance)).join(" – ");
  }

  /** The start and the end, or null. An empty place is the whole track. */
  parse(place) {
    if (!place.trim()) return this.extent;
    const named = this.sections.filter(({ name }) => name && plain(name) === plain(place));
    if (named.length === 1) return named[0].span;
    const ends = place.split(/[-–—−…]|\.\.+/).map((end) => this.parsePoint(end));
    if (ends.length > 2 || ends.some((end) => end === null || end < this.extent[0] || end > this.extent[1])) return null;
    return [Math.min(...ends), Math.max(...ends)];
  }

  parsePoint(place) {
    const text = plain(place).replace(/ /g, (_, at, all) => (/^\d \d$/.test(all.slice(at - 1, at + 2)) ? " " : ""));
    const past = (picket, pickets, plus) => {
      const distance = this.startOf(picket) + millimetres(plus);
      return distance > this.startOf(picket + pickets) ? null : distance;
    };
    let found = AS_PICKET.exec(text);
    if (found?.[1] || found?.[3]) return !found[1] && /^\d{3}/.test(found[3]) ? null : past(Number(found[2]), 1, found[3]);
    found = AS_KILOMETRE.exec(text);
    if (found) return found[1] && found[3] && !text.includes("+") ? null : past(Number(found[1] ?? found[2]) * 10, 10, found[3]);
    found = AS_METRES.exec(text.replace(/(\d) (?=\d{3}(?!\d))/g, "$1"));
    const distance = found && millimetres(found[1]);
    return found && (found[2] || !distance || distance >= 10 * PICKET) ? distance : null;
  }

  /** The passport there, and the keys whose absence means nothing. */
  facts(span, passport) {
    const over = this.sections.filter((each) => !span || (each.span[0] <= span[1] && span[0] <= each.span[1]));
    const settings = new Set(over.map(({ setting }) => setting || passport.setting));
    const setting = settings.has("surface") ? "surface" : settings.size === 1 ? [...settings][0] : undefined;
    const design = span && span[0] === span[1] && this.designAt(span[0]);
    const [, type] = (span && this.rail_types?.findLast(([over]) => over[0] <= span[0] && span[1] <= over[1])) || [];
    return { passport: { ...passport, setting, ...(type && { rail_type: type }), ...design }, unknown: design ? {} : this.unknown };
  }

  designAt(distance) {
    const piece = this.pieces.findLast(({ span }) => span[0] <= distance);
    if (!piece || distance > piece.span[1]) return null;
    const here = (ends) => between(ends, distance - piece.span[0], piece.span[1] - piece.span[0]);
    const decimal = (whole, places) => (Number(whole) / 10 ** places).toFixed(places);
    const curvature = here(piece.curvature);
    return {
      design_cant_mm: decimal(here(piece.cant), 3),
      cant_permit: piece.permit,
      radius_m: curvature ? decimal((BEND + curvature / 2n) / curvature, 1) : undefined,
      nominal_gauge_mm: piece.sets_nominal ? decimal(here(piece.nominal), 3) : undefined,
    };
  }
}
