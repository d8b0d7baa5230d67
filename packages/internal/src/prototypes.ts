/** Each realm has its own, and under Jest a class that extends one of Node's ends in Node's. */
const isObjectPrototype = (value: object): boolean =>
  !Reflect.getPrototypeOf(value) && Object.hasOwn(value, 'isPrototypeOf')

/** `start` and all that it inherits from, nearest first, short of `Object.prototype`. */
export function prototypesFrom(start: object | null): object[] {
  if (!start || isObjectPrototype(start)) return []
  return [start, ...prototypesFrom(Reflect.getPrototypeOf(start))]
}
