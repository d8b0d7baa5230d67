/** A row of `GET /queue`. */
export interface CountsJson {
  name: string
  waiting: number
  running: number
  failed: number
  completed: number
}

/** A row of `GET /queue/failed`. */
export interface FailedJobJson {
  id: string
  name: string
  event: string
  attempts: number
  failedAt: string
  error: { name: string; message: string; code?: string }
}
