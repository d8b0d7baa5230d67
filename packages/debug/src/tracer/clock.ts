/** To the microsecond, which keeps the JSON short. */
export const round = (milliseconds: number): number => Math.round(milliseconds * 1000) / 1000
