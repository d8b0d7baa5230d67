import type { Untyped } from './field-names.ts'
import type { StepOptions } from './options.ts'

/** The output for a record. It shares no object with the input. */
export type Serialized = Record<string, unknown>

/** What is read from an image or file. It needs a `name` or a `url`. */
export interface FileSource {
  /** The name of the file, such as `cover.png`. */
  name?: string | null
  /** Default: the encoded name. */
  url?: string | URL | null
  /** In bytes. */
  size?: number | bigint | null
  /** The media type, such as `image/png`. */
  type?: string | null
  /** A caption or an alternative text. */
  description?: string | null
  /** Of an image, in pixels. */
  width?: number | null
  /** Of an image, in pixels. */
  height?: number | null
}

/** The output for an image or file. What the source lacks is left out. */
export interface SerializedFile extends Serialized {
  /** Where a client fetches it, resolved against `baseUrl` if there is one. */
  url: string
}

/** The one argument of each hook point. */
export interface Step<T = Untyped, Value = unknown> {
  /** What is about to be serialized. Assign it in `before`; do not change what is inside it. */
  value: Value
  /** The name of the property or field. */
  readonly name: string
  /** The record that has it. For a custom field, that is the image or file. */
  readonly record: T
  /** The depth of that record, from 1. */
  readonly depth: number
  /** Where the step is in the input, such as `pages[0].cover`. */
  readonly path: string
  /** The options for what is nested below this step. An assigned object is merged into them. */
  get options(): StepOptions<T>
  set options(options: Partial<StepOptions<T>>)
  /** Whether a listener has called {@link skip}. */
  readonly skipped: boolean
  /** Leaves the step out: no key and no null. In `before`, no nested work is done either. */
  readonly skip: () => void
}

/** The step of a record. Its `value` is the record. */
export interface RecordStep<T = Untyped> extends Omit<Step<T, T>, 'name' | 'options'> {
  /** The field that refers to it, the children's key for a child, and nothing at the top. */
  readonly name: string | undefined
  /** Whether a field refers to it. */
  readonly isReference: boolean
  /** The options for its children and for what its fields hold, not for its own keys. */
  get options(): StepOptions<T>
  set options(options: Partial<StepOptions<T>>)
}

/** The step of an image. */
export interface ImageStep<T = Untyped> extends Step<T, FileSource> {
  /** The image as the record has it, whatever was assigned to `value`. */
  readonly original: FileSource
  /** Serializes a further image, such as a thumbnail. It emits nothing, so it cannot loop. */
  serializeImage(image: FileSource): SerializedFile
}

/**
 * The hook points of a serializer. Declare them in `Services` to type their names.
 *
 * @example
 * ```ts
 * declare module 'hookline' {
 *   interface Services { pages: SerializerHooks<Page> }
 * }
 * ```
 */
export interface SerializerHooks<T = Untyped> {
  /** Runs for each record: the input, children and references. */
  record(step: RecordStep<T>): Serialized
  /** Runs for each property that a record has. */
  property(step: Step<T>): unknown
  /** Runs for each field that a record has, and for custom fields. */
  field(step: Step<T>): unknown
  /** Runs for each image, inside its field's step. */
  image(step: ImageStep<T>): SerializedFile
  /** Runs for each file, inside its field's step. */
  file(step: Step<T, FileSource>): SerializedFile
}
