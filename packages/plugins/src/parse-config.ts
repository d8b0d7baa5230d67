import { z } from 'zod'
import type { $ZodType } from 'zod/v4/core'
import { droppedKeys } from './dropped-keys.ts'
import type { Path } from './wiring-error.ts'

type Fault = (path: Path, message: string) => void

/** Gives the parsed configuration, unless it reports faults. A new entry is held to more. */
export async function parseConfig(
  schema: $ZodType,
  given: unknown,
  isNew: boolean,
  fault: Fault,
): Promise<unknown> {
  const unknownKeys: Path[] = []
  try {
    // A copy, or a plugin could change the stored wiring through a value that zod passes on.
    let parsed = await z.core.safeParseAsync(schema, structuredClone(given))
    if (given === undefined && !parsed.success) parsed = await z.core.safeParseAsync(schema, {})

    for (const issue of parsed.error?.issues ?? []) {
      const path = issue.path.map((key) => (typeof key === 'number' ? key : String(key)))
      if (issue.code !== 'unrecognized_keys') fault(path, issue.message)
      else unknownKeys.push(...issue.keys.map((key) => [...path, key]))
    }
    unknownKeys.push(...(await droppedKeys(schema, given, isNew)))
    for (const path of new Map(unknownKeys.map((it) => [JSON.stringify(it), it])).values()) {
      fault(path, 'The plugin has no such setting. Correct it or remove it.')
    }
    return parsed.data
  } catch (error) {
    fault(
      [],
      `The plugin's schema threw: ${error instanceof Error ? error.message : String(error)}`,
    )
    return undefined
  }
}
