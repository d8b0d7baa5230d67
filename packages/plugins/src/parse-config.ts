import { safeParseAsync, type $ZodType, type $ZodTypes } from 'zod/v4/core'
import { isRecord } from './records.ts'
import type { Path } from './wiring-error.ts'

type Fault = (path: Path, message: string) => void

/** Gives the parsed configuration, unless it reports faults. */
export async function parseConfig(
  schema: $ZodType,
  given: unknown,
  fault: Fault,
): Promise<unknown> {
  const unknownKey = (path: Path): void =>
    fault(path, 'The plugin has no such setting. Correct it or remove it.')
  try {
    // A copy, or a plugin could change the stored wiring through a value that zod passes on.
    let parsed = await safeParseAsync(schema, structuredClone(given))
    if (given === undefined && !parsed.success) parsed = await safeParseAsync(schema, {})

    for (const issue of parsed.error?.issues ?? []) {
      const path = issue.path.map((key) => (typeof key === 'number' ? key : String(key)))
      if (issue.code !== 'unrecognized_keys') fault(path, issue.message)
      else for (const key of issue.keys) unknownKey([...path, key])
    }
    strippedKeys(schema, given, []).forEach(unknownKey)
    return parsed.data
  } catch (error) {
    fault(
      [],
      `The plugin's schema threw: ${error instanceof Error ? error.message : String(error)}`,
    )
    return undefined
  }
}

/** What `z.object` drops without a word. A misspelt setting would quietly get its default. */
function strippedKeys(schema: $ZodType, value: unknown, path: Path): Path[] {
  const { def } = (schema as $ZodTypes)._zod
  if ('innerType' in def) return strippedKeys(def.innerType, value, path)
  if (def.type === 'pipe') return strippedKeys(def.in, value, path)
  if (def.type === 'lazy') return strippedKeys(def.getter(), value, path)
  if (def.type === 'array' && Array.isArray(value)) {
    return value.flatMap((item, index) => strippedKeys(def.element, item, [...path, index]))
  }
  if (!isRecord(value) || (def.type !== 'object' && def.type !== 'record')) return []
  return Object.entries(value).flatMap(([key, item]) => {
    const inner =
      def.type === 'record'
        ? def.valueType
        : Object.hasOwn(def.shape, key)
          ? def.shape[key]
          : def.catchall
    return inner ? strippedKeys(inner, item, [...path, key]) : [[...path, key]]
  })
}
