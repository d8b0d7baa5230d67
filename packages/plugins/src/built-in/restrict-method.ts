import { routeFactsOf } from '@hookline/internal'
import { MethodNotAllowed } from '@hookline/rest'
import { z } from 'zod'
import { accessPlugin } from './access.ts'

const id = 'hookline/restrict-method'

export const restrictMethod = accessPlugin({
  about: {
    id,
    name: 'Restrict a method',
    description: 'Answers 405 to everyone, wherever it is wired.',
    config: z.strictObject({
      message: z
        .string()
        .min(1)
        .optional()
        .meta({ title: 'Message', description: 'What the client reads.' }),
    }),
  },
  check(context, { message }, { dispatcher }) {
    const isOpen = (point: string): boolean =>
      !dispatcher.getListeners(`before:${point}`).some((it) => it.labels.plugin === id)
    // A 405 must list the verbs that still work.
    const open = [...routeFactsOf(context).points].filter(([, point]) => isOpen(point))
    const allow = [...open.map(([verb]) => verb), 'OPTIONS'].join(', ')
    throw new MethodNotAllowed(message, { headers: { allow } })
  },
})
