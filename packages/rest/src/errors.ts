import { HooklineError } from '@hookline/core'
import { refuse, shareClass } from '@hookline/internal'

/** What an {@link HttpError} may carry. */
export interface HttpErrorOptions extends ErrorOptions {
  /** Sent to the client as JSON, such as `{ login: '/sign-in' }`. */
  details?: unknown
  /** Headers for the answer, such as `Retry-After`. */
  headers?: Record<string, string>
}

/** Feathers' client picks its error class by these names. */
const names: Record<number, string> = {
  400: 'BadRequest',
  401: 'NotAuthenticated',
  402: 'PaymentError',
  403: 'Forbidden',
  404: 'NotFound',
  405: 'MethodNotAllowed',
  406: 'NotAcceptable',
  408: 'Timeout',
  409: 'Conflict',
  410: 'Gone',
  411: 'LengthRequired',
  413: 'PayloadTooLarge',
  415: 'UnsupportedMediaType',
  422: 'Unprocessable',
  429: 'TooManyRequests',
  500: 'GeneralError',
  501: 'NotImplemented',
  502: 'BadGateway',
  503: 'Unavailable',
}

/**
 * An error meant for the client, who gets its status, message and details, but never its cause.
 *
 * @example
 * ```ts
 * throw new HttpError(429, 'Try again in a minute.', { headers: { 'Retry-After': '60' } })
 * ```
 */
export class HttpError extends HooklineError {
  /** The HTTP status, from 400 to 599. */
  readonly status: number
  /** What the client gets beside the message. */
  readonly details: unknown
  /** Headers for the answer. */
  readonly headers: Record<string, string>

  constructor(status: number, message: string, options: HttpErrorOptions = {}) {
    if (!(Number.isInteger(status) && status >= 400 && status <= 599)) {
      refuse(`The status of an HttpError must be from 400 to 599, not ${status}.`)
    }
    const name = names[status] ?? 'HttpError'
    super(name.replace(/\B[A-Z]/g, '_$&').toUpperCase(), message, options)
    this.name = name
    this.status = status
    this.details = options.details
    this.headers = options.headers ?? {}
  }
}

/** 400: the request is malformed or invalid. */
export class BadRequest extends HttpError {
  constructor(message = 'The request is invalid.', options?: HttpErrorOptions) {
    super(400, message, options)
  }
}

/** 401: the caller is unknown. */
export class NotAuthenticated extends HttpError {
  constructor(message = 'Sign in first.', options?: HttpErrorOptions) {
    super(401, message, options)
  }
}

/** 403: the caller may not do this. */
export class Forbidden extends HttpError {
  constructor(message = 'You may not do this.', options?: HttpErrorOptions) {
    super(403, message, options)
  }
}

/** 404: there is no such route or item. */
export class NotFound extends HttpError {
  constructor(message = 'Nothing was found.', options?: HttpErrorOptions) {
    super(404, message, options)
  }
}

/** 405: the path does not take this verb. */
export class MethodNotAllowed extends HttpError {
  constructor(message = 'This method is not allowed here.', options?: HttpErrorOptions) {
    super(405, message, options)
  }
}

/** 409: the request contradicts what is stored. */
export class Conflict extends HttpError {
  constructor(message = 'This conflicts with what is stored.', options?: HttpErrorOptions) {
    super(409, message, options)
  }
}

/** 413: the body is too large. */
export class PayloadTooLarge extends HttpError {
  constructor(message = 'The body is too large.', options?: HttpErrorOptions) {
    super(413, message, options)
  }
}

/** 500, with a message that the client may read. */
export class GeneralError extends HttpError {
  constructor(message = 'The server failed.', options?: HttpErrorOptions) {
    super(500, message, options)
  }
}

export const errors = Object.freeze({
  HttpError,
  BadRequest,
  NotAuthenticated,
  Forbidden,
  NotFound,
  MethodNotAllowed,
  Conflict,
  PayloadTooLarge,
  GeneralError,
})

for (const [name, type] of Object.entries(errors)) shareClass(`rest.${name}`, type)
