// What `console.log(event)` and `JSON.stringify(event)` need.

/** The method by which Node, Bun and Deno let an object say how it is printed. */
export const INSPECT = Symbol.for('nodejs.util.inspect.custom')

export function classNameOf(target: unknown): string | undefined {
  if (target === undefined || target === null) return undefined
  if (typeof target === 'function') return target.name
  return Reflect.getPrototypeOf(Object(target) as object)?.constructor?.name ?? 'Object'
}

/** A copy that `JSON.stringify` cannot fail on. Wherever `target` occurs, it is only named. */
export function toSafeJson(summary: object, target?: unknown): unknown {
  const path: unknown[] = []
  function replace(this: Record<string, unknown>, key: string, value: unknown): unknown {
    if (typeof value === 'bigint') return String(value)
    if (typeof value !== 'object' || !value) return value
    if (this[key] === target) return classNameOf(target)
    if (value instanceof Error) return { name: value.name, message: value.message }
    path.length = path.indexOf(this) + 1
    if (path.includes(value)) return '[Circular]'
    path.push(value)
    return value
  }
  const parts = Object.entries(summary).map(([key, value]: [string, unknown]) => {
    try {
      return [key, (JSON.parse(JSON.stringify({ value }, replace)) as { value: unknown }).value]
    } catch {
      // A getter or a `toJSON` has thrown.
      return [key, '[Unreadable]']
    }
  })
  return Object.fromEntries(parts)
}
