"""Writes made.json: password hashes from each algorithm's own tools, at low costs.

    apt-get install argon2 apache2-utils openssl python3-argon2 python3-bcrypt python3-passlib
    pip install --target LIBS 'django>=5' 'werkzeug>=3'
    PYTHONPATH=LIBS python3 make.py > made.json
"""
import base64, json, os, subprocess, unicodedata

import bcrypt
from django.contrib.auth import hashers as django
from passlib import hash as passlib
from werkzeug.security import generate_password_hash

PASSWORDS = {
    "short": "tulip7",
    # 90 bytes, with a letter that straddles bcrypt's cut at 72.
    "long": "x" * 71 + "\u00e9" + "y" * 17,
    "unnormalised": "\ufb01ne cafe\u0301 \u2460 \U0001f511",
}


def run(*command, stdin=b""):
    return subprocess.run(command, input=stdin, capture_output=True, check=True).stdout


def b64(data):
    return base64.b64encode(data).decode()


def argon2(password, salt_length, *options):
    salt = os.urandom(salt_length).hex()[:salt_length]
    return run("argon2", salt, *options, "-e", stdin=password.encode()).decode().strip()


def openssl_kdf(name, length, password, salt, **options):
    options = {"hexpass": password.encode().hex(), "hexsalt": salt.hex(), **options}
    flags = [part for key, value in options.items() for part in ("-kdfopt", f"{key}:{value}")]
    return run("openssl", "kdf", "-binary", "-keylen", str(length), *flags, name)


def with_django(hasher, password, **costs):
    made = type("Cheap", (hasher,), costs)()
    return made.encode(password, made.salt())


def phc_pbkdf2(password):
    salt = os.urandom(16)
    tag = openssl_kdf("PBKDF2", 48, password, salt, digest="SHA256", iter=1000)
    return f"$pbkdf2-sha256$i=1000,l=48${b64(salt).rstrip('=')}${b64(tag)}"


def better_auth(password):
    salt = os.urandom(16).hex()
    key = openssl_kdf("SCRYPT", 64, unicodedata.normalize("NFKC", password), salt.encode(), n=16384, r=16, p=1,
                      maxmem_bytes=2**26)
    return f"{salt}:{key.hex()}"


SIGNER_KEY, SEPARATOR = os.urandom(64), b"\x07"


def firebase(password):
    salt = os.urandom(10)
    key = openssl_kdf("SCRYPT", 32, password, salt + SEPARATOR, n=2**10, r=8, p=1)
    tag = run("openssl", "enc", "-aes-256-ctr", "-K", key.hex(), "-iv", "00" * 16, stdin=SIGNER_KEY)
    return f"$fbscrypt$v=1,n=10,r=8,p=1,ss={b64(SEPARATOR)},sk={b64(SIGNER_KEY)}${b64(salt)}${b64(tag)}"


MAKERS = {
    "bcrypt 2a": lambda p: bcrypt.hashpw(p.encode(), bcrypt.gensalt(4, b"2a")).decode(),
    "bcrypt 2b": lambda p: bcrypt.hashpw(p.encode(), bcrypt.gensalt(4)).decode(),
    "bcrypt 2y": lambda p: run("htpasswd", "-niBC", "4", "u", stdin=p.encode()).decode().strip()[2:],
    "argon2i": lambda p: argon2(p, 8, "-i", "-k", "64", "-t", "3", "-l", "16"),
    "argon2d": lambda p: argon2(p, 32, "-d", "-k", "256", "-t", "1", "-p", "2", "-l", "64"),
    "argon2id": lambda p: argon2(p, 16, "-id", "-k", "512", "-t", "2", "-p", "4"),
    "argon2id at Baton's cost": lambda p: argon2(p, 16, "-id", "-k", "19456", "-t", "2"),
    "Django pbkdf2_sha256": lambda p: with_django(django.PBKDF2PasswordHasher, p, iterations=1000),
    "Django pbkdf2_sha1": lambda p: with_django(django.PBKDF2SHA1PasswordHasher, p, iterations=1000),
    "Django argon2": lambda p: with_django(django.Argon2PasswordHasher, p, memory_cost=512),
    "Django bcrypt": lambda p: with_django(django.BCryptPasswordHasher, p, rounds=4),
    "Django bcrypt_sha256": lambda p: with_django(django.BCryptSHA256PasswordHasher, p, rounds=4),
    "Django scrypt": lambda p: with_django(django.ScryptPasswordHasher, p, work_factor=256),
    "passlib pbkdf2_sha1": passlib.pbkdf2_sha1.using(rounds=1000).hash,
    "passlib pbkdf2_sha256": passlib.pbkdf2_sha256.using(rounds=1000).hash,
    "passlib pbkdf2_sha512": passlib.pbkdf2_sha512.using(rounds=1000).hash,
    "passlib scrypt": passlib.scrypt.using(rounds=8).hash,
    "PHC pbkdf2": phc_pbkdf2,
    "Werkzeug pbkdf2": lambda p: generate_password_hash(p, "pbkdf2:sha256:1000"),
    "Werkzeug scrypt": lambda p: generate_password_hash(p, "scrypt:1024:8:1"),
    "Better Auth": better_auth,
    "Firebase": firebase,
}

hashes = {form: {kind: make(password) for kind, password in PASSWORDS.items()} for form, make in MAKERS.items()}
print(json.dumps({"passwords": PASSWORDS, "hashes": hashes}, indent=2))
