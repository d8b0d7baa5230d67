import { calls } from './calls/suite.ts'
import { features } from './features/suite.ts'
import type { Suite } from './harness/suite.ts'
import { memory } from './memory/suite.ts'
import { queue } from './queue/suite.ts'
import { rest } from './rest/suite.ts'
import { scale } from './scale/suite.ts'
import { serializer } from './serializer/suite.ts'
import { size } from './size/suite.ts'
import { tracing } from './tracing/suite.ts'
import { types } from './types/suite.ts'
import { wiring } from './wiring/suite.ts'
import { typical } from './typical/suite.ts'

/** Every suite, in the order in which they run. */
export const suites: Suite[] = [
  typical,
  calls,
  features,
  scale,
  memory,
  tracing,
  queue,
  rest,
  wiring,
  serializer,
  size,
  types,
]
