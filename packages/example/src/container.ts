import { EventDispatcher } from 'hookline'
import { recordSpans } from 'hookline/otel'
import { connect, registerListeners } from 'hookline/tsyringe'
import { container as root, type DependencyContainer } from 'tsyringe'
import type { AlbumSteps } from './albums/resource.ts'
import type { Config } from './config.ts'
import { Database } from './database/database.ts'
import { AdminsOnly } from './listeners/admins-only.ts'
import { Audit } from './listeners/audit.ts'
import { Authenticate } from './listeners/authenticate.ts'
import { NormaliseEmail } from './listeners/normalise-email.ts'
import { Thumbnails } from './listeners/thumbnails.ts'
import { registerValidation } from './listeners/validation.ts'
import { registerWelcomeMail } from './listeners/welcome-mail.ts'
import { AlbumService } from './services/albums.ts'
import { AuditService } from './services/audit.ts'
import { OutboxService } from './services/outbox.ts'
import { SongService } from './services/songs.ts'
import { TokenService } from './services/tokens.ts'
import { UserService } from './services/users.ts'

const services = [UserService, SongService, AlbumService, TokenService, AuditService, OutboxService]
const listeners = [Authenticate, AdminsOnly, NormaliseEmail, Audit, Thumbnails]

declare module 'hookline' {
  interface Services {
    users: UserService
    songs: SongService
    albums: AlbumService & AlbumSteps
    tokens: TokenService
    audit: AuditService
    outbox: OutboxService
  }
}

/** Naming the services lets verify() check every listener before anything has been built. */
export function createDispatcher(): EventDispatcher {
  const dispatcher = new EventDispatcher({ services })
  // Records nothing until an OpenTelemetry SDK is loaded. The serializer's many steps are left out.
  recordSpans({ dispatcher, only: ['*.find', '*.get', '*.create', '*.update', '*.remove'] })
  return dispatcher
}

/** The one place where services meet their listeners. */
export async function createContainer(
  config: Config,
  dispatcher: EventDispatcher,
  database: Database,
): Promise<DependencyContainer> {
  const container = root.createChildContainer()
  connect(container, dispatcher)

  container.registerInstance('jwtSecret', config.jwtSecret)
  container.registerInstance(Database, database)
  for (const service of services) container.registerSingleton<object>(service)

  // Each of these commits together with all that its listeners write.
  database.transactions.wrap(['users.create', 'songs.create', 'songs.update', 'songs.remove'])
  registerListeners(container, ...listeners)
  registerValidation(dispatcher)
  await registerWelcomeMail(database.queue, container.resolve(OutboxService))
  return container
}
