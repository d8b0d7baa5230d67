import { refuse } from '@hookline/internal'
import { Exclusions } from './exclusions.ts'
import type { Kind, SerializeOptions, StepOptions } from './options.ts'
import { withSlots } from './orms.ts'
import { isKindOrNone } from './rules.ts'

/** Options in the form that the walk reads. They never change, so steps share them. */
export class Settings {
  readonly options: Readonly<StepOptions>
  readonly excluded: Exclusions
  /** The dotted exclusions alone, if there are any. `properties` and `fields` lack the others. */
  readonly excludedPaths: Exclusions | undefined
  readonly properties: readonly string[]
  /** The properties that nobody named, on which a record's `toJSON` has the last word. */
  readonly implied: readonly string[]
  /** The fields that were named, if any were. */
  readonly fields: readonly string[] | undefined
  /** The keys of a record that "all fields" does not cover. */
  readonly notFields: Exclusions
  /** The base URL as a folder, or nothing. */
  readonly folder: string
  readonly #kinds: ReadonlyMap<string, Kind | undefined>

  constructor(given: SerializeOptions) {
    const options = (this.options = copyOptions(given))
    const { children, baseUrl, kinds } = options
    const listed = [...options.excludeProperties, ...options.excludeFields]
    const excluded = listed.flatMap(withSlots)
    const paths = listed.filter((it) => it.includes('.'))
    this.excluded = new Exclusions(excluded, paths)
    this.excludedPaths = paths.length > 0 ? new Exclusions([], paths) : undefined
    this.properties = without(excluded, ['id', 'name', ...options.properties])
    this.implied = without(options.properties, this.properties)

    const taken = [...excluded, ...this.properties]
    this.fields = options.fields && without(taken, options.fields)
    // As plain data, the children would come a second time, past their filter and their limit.
    if (children) taken.push(...withSlots(typeof children === 'string' ? children : 'children'))
    this.notFields = new Exclusions(taken, paths)

    this.folder = baseUrl ? new URL(baseUrl).href.replace(/\/?$/, '/') : ''
    this.#kinds = new Map(typeof kinds === 'object' ? Object.entries(kinds) : [])
  }

  kindOf(name: string, value: unknown): Kind | undefined {
    const { kinds } = this.options
    if (typeof kinds !== 'function') return this.#kinds.get(name)
    const kind: unknown = kinds(name, value)
    if (isKindOrNone(kind)) return kind
    refuse(
      `Option "kinds" must give "reference", "image", "file" or undefined for ${JSON.stringify(name)}.`,
    )
  }

  /** The settings of one call. It can add exclusions, but cannot drop one by accident. */
  overriddenBy(overrides: SerializeOptions): Settings {
    const { options } = this
    return new Settings({
      ...options,
      ...Object.fromEntries(Object.entries(overrides).filter(([, it]) => it !== undefined)),
      excludeProperties: [...options.excludeProperties, ...(overrides.excludeProperties ?? [])],
      excludeFields: [...options.excludeFields, ...(overrides.excludeFields ?? [])],
    })
  }
}

/** Fills in the defaults, and shares no array or object with `options`. */
export function copyOptions(options: SerializeOptions): StepOptions {
  const { fields, kinds = {}, customFields = false } = options
  return {
    properties: [...(options.properties ?? [])],
    excludeProperties: [...(options.excludeProperties ?? [])],
    fields: fields && [...fields],
    excludeFields: [...(options.excludeFields ?? [])],
    kinds: typeof kinds === 'function' ? kinds : { ...kinds },
    children: options.children ?? false,
    filterChildren: options.filterChildren,
    childrenKey: options.childrenKey ?? '_children',
    referenceChildren: options.referenceChildren ?? false,
    maxDepth: options.maxDepth ?? 3,
    baseUrl: options.baseUrl,
    customFields: typeof customFields === 'boolean' ? customFields : [...customFields],
    customFieldsKey: options.customFieldsKey ?? '_custom_fields',
  }
}

function without(omitted: readonly string[], names: readonly string[]): string[] {
  return [...new Set(names)].filter((name) => !omitted.includes(name))
}
