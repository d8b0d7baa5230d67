import { BadRequest } from './errors.ts'
import { isObject } from './rules.ts'

/** Refuses parsed input that is too deep, or that a careless merge would write to a prototype. */
export function checkStructure(subject: string, value: unknown, maxDepth: number, depth = 1): void {
  if (!isObject(value)) return
  if (depth > maxDepth) throw tooDeep(subject, maxDepth)
  const { constructor } = value as { constructor: unknown }
  if (Object.hasOwn(value, '__proto__') || (isObject(constructor) && 'prototype' in constructor)) {
    throw reservedKey(subject)
  }
  for (const child of Object.values(value)) checkStructure(subject, child, maxDepth, depth + 1)
}

export const tooDeep = (subject: string, maxDepth: number): BadRequest =>
  new BadRequest(`${subject} is nested more than ${maxDepth} levels deep.`)

export const reservedKey = (subject: string): BadRequest =>
  new BadRequest(`${subject} may not have the key "__proto__" or "constructor.prototype".`)
