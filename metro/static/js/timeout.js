/** A signal that aborts a request. Safari before 16 has no AbortSignal.timeout. */
export function timeoutSignal(ms) {
  const controller = new AbortController();
  setTimeout(() => controller.abort(), ms);
  return controller.signal;
}
