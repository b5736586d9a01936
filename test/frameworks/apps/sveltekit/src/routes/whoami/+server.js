export const GET = ({ locals }) => Response.json({ userId: locals.session?.userId });
