/** Orders by code unit, which no locale changes. */
export function byText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
