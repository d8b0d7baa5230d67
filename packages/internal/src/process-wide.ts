// A bundler may put several copies of Hookline into one process, as Next does, and a test runner
// may evaluate it again. Copies of one version act as one by keeping their state here.

/** The version in package.json. A test keeps the two equal. */
export const VERSION = '1.1.0'

/**
 * The one value of this name in the process: the first copy to ask creates it. Use it for all state
 * at the top of a module, and for private symbols. Keep the result in a constant.
 */
export function processWide<Value>(name: string, create: () => Value): Value {
  const key = Symbol.for(`hookline@${VERSION} ${name}`)
  if (key in globalThis) return Reflect.get(globalThis, key) as Value
  const value = create()
  // On a frozen global object this does nothing, and each copy keeps its own.
  Reflect.defineProperty(globalThis, key, { value, configurable: true })
  return value
}
