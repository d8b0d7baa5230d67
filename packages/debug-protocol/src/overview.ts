import type { Phase } from '@hookline/core'

/** How many listeners would run. `null` means that their order has a cycle, so none would. */
export type Count = number | null

/** The answer of `GET /overview`: what the page needs beyond the listings. */
export interface Overview {
  /** The folder that relative sources start from, or `null` if the runtime does not tell. */
  root: string | null
  /** The optional parts that the handler was given, such as `tracer`. */
  features: string[]
  /** Every hook point, with the listeners of patterns and ancestors counted in. */
  methods: { name: string; listeners: Record<Phase, Count> }[]
  /** The custom events that some listener names exactly. */
  events: { name: string; listeners: Count }[]
}
