export const seen = ({ locals, request }) => ({
  userId: locals.session?.userId,
  cookie: request.headers.get('cookie'),
});
