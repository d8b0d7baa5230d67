/** `start` and all that it inherits from, nearest first, short of `Object.prototype`. */
export function prototypesFrom(start: object | null): object[] {
  if (!start || start === Object.prototype) return []
  return [start, ...prototypesFrom(Reflect.getPrototypeOf(start))]
}
