import { emitField } from './fields.ts'
import { urlOf } from './file-url.ts'
import type { Serialized } from './hook-types.ts'
import { Place, type Key } from './place.ts'
import { copyData, type Copying } from './plain-data.ts'
import { andThen, fill, put, whenReady } from './sequence.ts'
import type { Settings } from './settings.ts'
import { declared, isObject, read, viewOf, type Source } from './source.ts'
import { WalkStep, type Context } from './step.ts'

const fileKeys = ['name', 'url', 'size', 'type', 'description']
const imageKeys = [...fileKeys, 'width', 'height']

class WalkImageStep extends WalkStep {
  readonly original: unknown = this.value

  serializeImage(image: unknown): unknown {
    const { run } = this.context.at
    // A walk of its own, which is synchronous in both forms, so that one listener serves both.
    const at = new Place({ ...run, isAsync: false })
    return describe(asFile(image), imageKeys, at, this.path, this.settingsBelow())
  }
}

/** The field that holds an image or file, or a list of them. */
interface Holder extends Omit<Context, 'at'> {
  readonly kind: 'image' | 'file'
  readonly name: string
}

export function emitFile(value: unknown, at: Place, key: Key, holder: Holder): unknown {
  if (value == null) return value
  const { kind, name, record, depth, settings } = holder
  const context = { at, record, depth, settings }
  return kind === 'image'
    ? at.run.steps.image(new WalkImageStep(context, key, name, asFile(value)))
    : at.run.steps.file(new WalkStep(context, key, name, asFile(value)))
}

export const imageBody = (step: WalkStep, value: unknown): unknown =>
  convert(step, asFile(value), imageKeys)
export const fileBody = (step: WalkStep, value: unknown): unknown =>
  convert(step, asFile(value), fileKeys)

function convert(step: WalkStep, file: Source, keys: readonly string[]): unknown {
  const { context, key, depth } = step
  const { at } = context
  const settings = step.settingsBelow()
  const { customFields, customFieldsKey, maxDepth } = settings.options
  const described = describe(file, keys, at, key, settings)
  if (!customFields || depth > maxDepth) return described

  return andThen(described, (output) =>
    whenReady(customFields === true ? viewOf(file, key) : file, at, key, (view) => {
      const { excluded } = settings
      const place = at.enter(key).enterRenamed(customFieldsKey, '')
      let source = isObject(view) ? view : {}
      if (customFields === true)
        source = declared(file, source, Object.keys(source), excluded, place)
      const names = (customFields === true ? Object.keys(source) : customFields).filter(
        (name) => !keys.includes(name) && !excluded.has(name, place),
      )
      const inside = { at: place, record: file, depth: depth + 1, settings, source }
      return andThen(fill({}, names, emitField, inside), (custom) =>
        put(output as Serialized, customFieldsKey, custom),
      )
    }),
  )
}

function describe(
  file: Source,
  keys: readonly string[],
  at: Place,
  key: Key,
  { folder, excluded, excludedPaths }: Settings,
): unknown {
  const url = urlOf(file.name, file.url, folder)
  if (url === undefined) {
    at.fail('INVALID_VALUE', key, 'has no address. Give the file a "name" or a valid "url".')
  }
  return fill(
    {},
    keys,
    describeKey,
    { at: at.enter(key), source: file, excluded, url },
    excludedPaths,
  )
}

const describeKey = (name: string, file: Copying & { url: string }): unknown =>
  name === 'url' ? file.url : copyData(read(file.source, name), file.at, name, file.excluded)

/** A column often holds only the file's name, or its address. */
function asFile(value: unknown): Source {
  if (value instanceof URL) return { url: value }
  if (isObject(value)) return value
  return typeof value === 'string' && value.includes('/') ? { url: value } : { name: value }
}
