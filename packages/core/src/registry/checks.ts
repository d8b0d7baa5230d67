import { createChecks } from '@hookline/internal'

/** No argument of the core's is a secret, so its messages quote the wrong value. */
export const { check, checkOptions } = createChecks(show)

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value)
  if (Array.isArray(value)) return `[${value.map(show).join(', ')}]`
  return Object(value) === value ? Object.prototype.toString.call(value) : String(value)
}
