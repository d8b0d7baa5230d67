export { launchBrowser } from './browser.ts'
export { occupyPort, startPostgres, type Postgres } from './postgres.ts'
