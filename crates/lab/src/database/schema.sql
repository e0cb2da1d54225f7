-- Version 1. A tick is a billionth of the model's unit of time.

CREATE TABLE versions (
    version     INTEGER PRIMARY KEY,
    model       TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    created     TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP
);
CREATE INDEX versions_by_code ON versions (model, fingerprint);

CREATE TABLE inputs (
    version INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
    path    TEXT NOT NULL,
    digest  TEXT NOT NULL,
    PRIMARY KEY (version, path)
) WITHOUT ROWID;

CREATE TABLE settings (
    point        INTEGER PRIMARY KEY,
    version      INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
    parameters   TEXT NOT NULL,
    until_ticks  INTEGER,
    warmup_ticks INTEGER,
    seed         INTEGER NOT NULL
);
CREATE INDEX settings_by_key ON settings (version, parameters, seed);

CREATE TABLE runs (
    run         INTEGER PRIMARY KEY,
    point       INTEGER NOT NULL REFERENCES settings ON DELETE CASCADE,
    replication INTEGER NOT NULL,
    end_ticks   INTEGER NOT NULL,
    events      INTEGER NOT NULL,
    UNIQUE (point, replication)
);

-- The floats have no declared type, since a REAL column drops the sign of -0.0.
CREATE TABLE figures (
    run      INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    figure   TEXT NOT NULL,
    value,
    PRIMARY KEY (run, position)
) WITHOUT ROWID;

CREATE TABLE bins (
    run       INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position  INTEGER NOT NULL,
    bin       INTEGER NOT NULL,
    histogram TEXT NOT NULL,
    low       NOT NULL,
    high      NOT NULL,
    count     INTEGER NOT NULL,
    PRIMARY KEY (run, position, bin)
) WITHOUT ROWID;

CREATE TABLE warnings (
    run      INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    warning  TEXT NOT NULL,
    PRIMARY KEY (run, position)
) WITHOUT ROWID;

CREATE VIEW parameters AS
SELECT point, pair.key AS parameter, pair.value AS value
FROM settings, json_each(settings.parameters) AS pair;

CREATE VIEW points AS
SELECT point, model, version, parameters,
       until_ticks / 1e9 AS until, warmup_ticks / 1e9 AS warmup, seed,
       (SELECT count(*) FROM runs WHERE runs.point = settings.point) AS replications
FROM settings JOIN versions USING (version);
