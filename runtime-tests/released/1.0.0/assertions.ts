/** Comparisons that leave a later release free to add fields and to reword messages. */
import assert from 'node:assert/strict'

function narrowed(actual: unknown, expected: unknown): unknown {
  if (typeof actual !== 'object' || !actual || typeof expected !== 'object' || !expected)
    return actual
  if (Array.isArray(expected)) {
    return Array.isArray(actual) ? actual.map((item, at) => narrowed(item, expected[at])) : actual
  }
  return Object.fromEntries(
    Object.entries(expected).map(([key, value]) => [
      key,
      narrowed(Reflect.get(actual, key), value),
    ]),
  )
}

/** Objects may have more keys than expected, at any depth. Arrays may not have more items. */
export function has(actual: unknown, expected: object): void {
  assert.deepEqual(narrowed(actual, expected), expected)
}

/** Gives the error that `work` throws or rejects with, which must have this code. */
export async function fails(code: string, work: () => unknown): Promise<unknown> {
  try {
    await work()
  } catch (error) {
    if ((error as { code?: unknown }).code === code) return error
    throw new Error(`Expected the code ${code}.`, { cause: error })
  }
  assert.fail(`Expected the code ${code}, but nothing was thrown.`)
}
