/** The password of every test user, unless the test is about the password itself. */
export const PASSWORD = 'correct horse battery staple';

/** What a test changes it to. */
export const NEW_PASSWORD = 'a quite different passphrase';
