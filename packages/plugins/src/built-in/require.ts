import { Forbidden } from '@hookline/rest'
import { z } from 'zod'
import { accessPlugin, userOf } from './access.ts'
import { roleField } from './config-fields.ts'
import { hasRole } from './roles.ts'

export const requireUser = accessPlugin({
  about: {
    id: 'hookline/require-user',
    name: 'Require a user',
    description: 'Answers 401 unless an earlier hook has set the user.',
    config: z.strictObject({}),
  },
  check: (context) => void userOf(context),
})

export const requireRole = accessPlugin({
  about: {
    id: 'hookline/require-role',
    name: 'Require a role',
    description: 'Answers 403 unless the user has one of the roles, and 401 without a user.',
    config: z.strictObject({
      roles: z
        .array(z.string().min(1, 'Name the role.'), 'List the roles.')
        .min(1, 'Name at least one role.')
        .meta({ title: 'Roles', description: 'Any one of them is enough.' }),
      roleField,
      separator: z.string().min(1).optional().meta({
        title: 'Separator',
        description: 'What parts the roles in one text, such as a space in "read write".',
      }),
    }),
  },
  check(context, { roles, roleField, separator }) {
    if (!hasRole(context, roleField, roles, separator)) throw new Forbidden()
  },
})
