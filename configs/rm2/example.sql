-- A small knowledge base for schema.sql: rivers, the waters they feed, and the towns on them.

INSERT INTO Concept VALUES
  (1, 'Water'), (2, 'River'), (3, 'Sea'), (4, 'Town'), (5, 'Capital'), (6, 'Watercourse');

INSERT INTO Role VALUES
  (1, 'flowsInto', 'No'), (2, 'liesOn', 'No'), (3, 'drainsTo', 'Yes'), (4, 'feeds', 'No');

INSERT INTO CIndividual VALUES
  (1, 'Danube'), (2, 'Inn'), (3, 'Salzach'), (4, 'Sava'), (5, 'Rhine'), (6, 'Moselle'),
  (7, 'Black Sea'), (8, 'North Sea'),
  (9, 'Passau'), (10, 'Belgrade'), (11, 'Salzburg'), (12, 'Koblenz'), (13, 'Vienna'),
  (14, 'Wien');

INSERT INTO LinkCI SELECT 1, CIPK FROM CIndividual WHERE CIPK <= 8;
INSERT INTO LinkCI SELECT 2, CIPK FROM CIndividual WHERE CIPK <= 6;
INSERT INTO LinkCI SELECT 4, CIPK FROM CIndividual WHERE CIPK >= 9;
INSERT INTO LinkCI VALUES (3, 7), (3, 8), (5, 10), (5, 13);

-- Pairs 1 to 6 are flowsInto, and the others liesOn.
INSERT INTO RIndividual SELECT CIPK FROM CIndividual;
INSERT INTO LinkRRI SELECT CASE WHEN RIPK <= 6 THEN 1 ELSE 2 END, RIPK FROM RIndividual;
INSERT INTO Predecessor VALUES
  (1, 1), (2, 2), (3, 3), (4, 4), (5, 5), (6, 6),
  (9, 7), (9, 8), (10, 9), (10, 10), (11, 11), (12, 12), (12, 13), (13, 14);
INSERT INTO Successor VALUES
  (7, 1), (1, 2), (2, 3), (1, 4), (8, 5), (5, 6),
  (1, 7), (2, 8), (1, 9), (4, 10), (3, 11), (5, 12), (6, 13), (1, 14);

INSERT INTO Domain VALUES (2, 1), (4, 2);
INSERT INTO Range VALUES (1, 1), (1, 2);
INSERT INTO ConceptNesting VALUES (2, 1), (3, 1), (5, 4);
INSERT INTO ConceptEquivalence VALUES (6, 2);
INSERT INTO RoleNesting VALUES (1, 3);
INSERT INTO RoleEquivalence VALUES (4, 1);
INSERT INTO CIEquivalence VALUES (14, 13);
