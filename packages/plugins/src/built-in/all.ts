import type { Plugin } from '../types/plugin.ts'
import type { BuiltInOptions } from '../types/plugins.ts'
import { assignUser } from './assign-user.ts'
import { authenticate } from './authenticate.ts'
import { log } from './log.ts'
import { removeFields } from './remove-fields.ts'
import { requireRole, requireUser } from './require.ts'
import { restrictMethod } from './restrict-method.ts'
import { restrictToOwner } from './restrict-to-owner.ts'

export const builtInPlugins = (options: BuiltInOptions): Plugin[] => [
  authenticate(options),
  requireUser,
  requireRole,
  assignUser,
  restrictToOwner,
  restrictMethod,
  removeFields,
  log(options.log ?? ((line) => console.log(line))),
]
