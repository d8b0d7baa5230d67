import { dispatcher } from '@hookline/core'
import { type } from 'arktype'
import * as v from 'valibot'
import { z } from 'zod'
import { z as z3 } from 'zod/v3'
import { validate, type Schemas } from './index.ts'

interface Invoices {
  currency: string
  create(input: { total: number }, note?: string): Promise<{ id: string }>
}

declare module '@hookline/core' {
  interface Services {
    'billing.invoices': Invoices
  }
}

const NewInvoice = z.object({ total: z.coerce.number() })
const Invoice = z.object({ id: z.string() })

validate(dispatcher, 'billing.invoices.create', { args: [NewInvoice], result: Invoice })
validate(dispatcher, 'billing.invoices.create', { args: [undefined, z.string().optional()] })
validate(dispatcher, 'billing.invoices.*', { args: [z.number()] })
validate(dispatcher, 'undeclared.method', { args: [z.number(), z.string()], result: z.null() })
validate(dispatcher, String('any.name'), { result: z.null() })
validate(dispatcher, `billing.invoices.${String('create')}`, { result: z.null() })
validate(
  dispatcher,
  'billing.invoices.create',
  { result: Invoice },
  { when: (event) => event.args[0].total > 0 },
)

// @ts-expect-error The method is misspelt.
validate(dispatcher, 'billing.invoices.craete', { args: [NewInvoice] })
// @ts-expect-error A field is no hook point.
validate(dispatcher, 'billing.invoices.currency', { result: z.string() })
// @ts-expect-error The schema's output is not the argument's type.
validate(dispatcher, 'billing.invoices.create', { args: [Invoice] })
// @ts-expect-error The method has two arguments.
validate(dispatcher, 'billing.invoices.create', { args: [NewInvoice, z.string(), z.string()] })
// @ts-expect-error The schema's output is not the result's type.
validate(dispatcher, 'billing.invoices.create', { result: NewInvoice })
// @ts-expect-error A check in the background could refuse nothing.
validate(dispatcher, 'billing.invoices.create', { result: Invoice }, { background: true })

validate(dispatcher, 'billing.invoices.create', {
  args: [v.object({ total: v.number() }), z3.string()],
  result: type({ id: 'string' }),
})
// @ts-expect-error The output of another library's schema is checked too.
validate(dispatcher, 'billing.invoices.create', { result: v.object({ id: v.number() }) })
// @ts-expect-error Likewise for a schema that is a function.
validate(dispatcher, 'billing.invoices.create', { result: type({ id: 'number' }) })

// A helper may hand the same schemas to `validate` and to zod.
export function publish(schemas: Schemas<[{ total: number }], { id: string }>, any: Schemas) {
  validate(dispatcher, 'billing.invoices.create', schemas)
  validate(dispatcher, 'undeclared.method', any)
  return schemas.result && z.toJSONSchema(schemas.result)
}
