import 'reflect-metadata'
import { createTracer } from 'hookline/debug'
import { checkListeners } from './checks.ts'
import { readConfig } from './config.ts'
import { createContainer, createDispatcher } from './container.ts'
import { openDatabase } from './database/open.ts'
import { greeting } from './greeting.ts'
import { loadPlugins } from './plugins.ts'
import { runProgram } from './program.ts'
import { createCatalogueApi, createRoutes } from './routes.ts'
import { seed } from './seed.ts'
import { listen } from './server.ts'

await runProgram(async (interrupted) => {
  const config = readConfig(process.env)
  console.log(`Opening the database ${config.databaseUrl ? 'server' : `in ${config.dataDir}`}...`)
  const dispatcher = createDispatcher()
  await using database = await openDatabase(config, dispatcher)
  const container = await createContainer(config, dispatcher, database)
  const api = createCatalogueApi(container)
  await using plugins = await loadPlugins(config, dispatcher)
  checkListeners(dispatcher)

  const tokens = await seed(container)
  const tracer = createTracer({ dispatcher, changes: config.traceChanges })
  await database.queue.start()
  const routes = createRoutes(api, config, { dispatcher, tracer, queue: database.queue, plugins })
  await using server = await listen(routes.fetch, config.port)
  console.log(greeting(server.url, config, tokens))

  await interrupted
  // Ends the inspector's live streams, which the server would otherwise wait for.
  tracer.stop()
})
