-- What a file gains, without a change of version, once it knows which figures are amounts.

-- The counts, totals, rates and shares, which are 0 in a run that lacks them.
CREATE TABLE amounts (
    version INTEGER NOT NULL REFERENCES versions ON DELETE CASCADE,
    figure  TEXT NOT NULL,
    PRIMARY KEY (version, figure)
) WITHOUT ROWID;

CREATE VIEW results AS
SELECT point, model, version, parameters, until, warmup, seed, replication, figure, value
FROM points JOIN runs USING (point) JOIN (
    SELECT run, figure, value FROM figures
    UNION ALL
    SELECT run, figure, 0.0 FROM (
        SELECT run, figure FROM runs JOIN settings USING (point) JOIN amounts USING (version)
        EXCEPT SELECT run, figure FROM figures
    )
) USING (run);

CREATE VIEW summary AS
SELECT point, model, version, parameters, until, warmup, seed, figure, n, mean, variance, min, max,
    CASE
        WHEN n BETWEEN 1 AND replications - 1
            THEN 'only ' || n || ' of ' || replications || ' replications have data'
        WHEN replications > 1 AND (figure GLOB '* ([0-9]*).*' OR point || ' ' || figure IN (
            SELECT point || ' ' || replace(figure, ' (2).', '.') FROM runs JOIN figures USING (run)
            WHERE figure GLOB '* (2).*'
        )) THEN 'several things have this name'
    END AS warning
FROM (
    SELECT point, figure, count(value) AS n, mean,
        sum((value - mean) * (value - mean)) / (count(value) - 1) AS variance,
        min(value) AS min, max(value) AS max
    FROM (SELECT point, figure, value, avg(value) OVER (PARTITION BY point, figure) AS mean FROM results)
    GROUP BY point, figure
) JOIN points USING (point);
