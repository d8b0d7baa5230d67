// Imported first, or zod 3 would fail with a TypeError in whichever module builds a schema.
import { requirePeer } from '@hookline/internal'
import * as zod from 'zod'

const version = (zod as Partial<typeof zod>).core?.version
const installed = version ? `${version.major}.${version.minor}.${version.patch}` : '3'
requirePeer('hookline/plugins', 'zod', '4.1.0', installed)
