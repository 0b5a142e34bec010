/** The code of a refusal that holds only in a worker. The pool then runs the task on the page. */
export const NEEDS_DOCUMENT = 'needs-document';
