# Debian keeps PostgreSQL's programs off the PATH, in a folder for each version.
POSTGRES := 'initdb,/usr/lib/postgresql/*/bin/initdb:postgresql'
COMMANDS += $(POSTGRES) pgbouncer,/usr/sbin/pgbouncer:pgbouncer
