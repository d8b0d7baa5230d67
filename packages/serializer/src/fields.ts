import { emitFile } from './files.ts'
import type { Key, Place } from './place.ts'
import { copyData, copyPrimitive } from './plain-data.ts'
import { emitRecord, type Approach } from './records.ts'
import { mapOneOrMany } from './sequence.ts'
import { isObject, keyIn, read, type Source } from './source.ts'
import { WalkStep, type Context } from './step.ts'

export interface FieldContext extends Context {
  /** Where the values are read: the record, or what its `toJSON` gave. */
  readonly source: Source
}

export function emitField(name: string, context: FieldContext): unknown {
  const value = read(context.source, name)
  if (value === undefined) return undefined
  return context.at.run.steps.field(new WalkStep(context, name, name, value))
}

export function fieldBody(step: WalkStep, value: unknown): unknown {
  const { record, depth } = step
  const { at } = step.context
  const name = step.key as string
  const settings = step.settingsBelow()
  const kind = settings.kindOf(name, value)
  if (!kind) return copyData(value, at, name, settings.excluded)
  if (kind !== 'reference') {
    return mapOneOrMany(value, at, name, emitFile, { kind, name, record, depth, settings })
  }
  const approach = { name, depth: depth + 1, settings, isReference: true }
  return mapOneOrMany(value, at, name, emitReference, approach)
}

function emitReference(value: unknown, at: Place, key: Key, approach: Approach): unknown {
  // A relation that was not loaded is often just its key.
  if (!isObject(value)) return copyPrimitive(value)
  const bareKey = keyIn(value, key)
  return bareKey === undefined ? emitRecord(value, at, key, approach) : copyPrimitive(bareKey)
}
