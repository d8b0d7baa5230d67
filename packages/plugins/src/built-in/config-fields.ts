// Settings that several built-in plugins have.
import { z } from 'zod'

const fieldName = z
  .string('Name the field.')
  .regex(/^(?!__proto__$)[^\s.]+$/, 'Name one field, without dots or spaces.')

export const roleField = z
  .string('Name the field.')
  .regex(/^(?!__proto__$)[^\s.]+(\.[^\s.]+)*$/, 'Name a field, as in role or realm_access.roles.')
  .default('role')
  .meta({
    title: 'Role field',
    description: "The user's field with a role or a list of roles. Dots lead inside.",
  })

/** Which field of a record names its user, and how. */
export const ownership = z.strictObject({
  field: fieldName.meta({ title: 'Field', description: "The record's field, such as ownerId." }),
  userField: fieldName
    .default('id')
    .meta({ title: 'User field', description: "The user's field that it holds." }),
  type: z
    .enum(['unchanged', 'string', 'number'])
    .default('unchanged')
    .meta({ title: 'Type', description: "What the user's id is converted to for the service." }),
})

export type Ownership = z.output<typeof ownership>
