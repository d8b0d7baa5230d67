import { Test } from '@nestjs/testing'
import { onTestFinished } from 'vitest'
import { HooklineModule } from './index.ts'

/** A testing module with Hookline last among its imports, which is the hardest place for it. */
export const builderOf = ({ imports = [], ...metadata }, options?) =>
  Test.createTestingModule({ ...metadata, imports: [...imports, HooklineModule.forRoot(options)] })

export async function boot(metadata, options?) {
  const app = await (await builderOf(metadata, options).compile()).init()
  onTestFinished(() => app.close())
  return app
}
