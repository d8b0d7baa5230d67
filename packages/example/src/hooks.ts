// The application's listeners, for `hookline --module`. It serves nothing, and uses a database of
// its own, so no setting or saved wiring of this machine gets into the snapshot.
import 'reflect-metadata'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readConfig } from './config.ts'
import { createContainer, createDispatcher } from './container.ts'
import { openDatabase } from './database/open.ts'
import { createCatalogueApi } from './routes.ts'

const config = readConfig({ DATA_DIR: mkdtempSync(join(tmpdir(), 'catalogue-')) })
process.on('exit', () => rmSync(config.dataDir, { recursive: true, force: true }))

export const dispatcher = createDispatcher()
const database = await openDatabase(config, dispatcher)
createCatalogueApi(await createContainer(config, dispatcher, database))
