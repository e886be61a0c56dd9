-- The 15 tables of RM2, the binary relational model of a description logic knowledge base.
-- For SQLite and PostgreSQL. The names have no quotes, so their case does not matter.

-- Basic tables. A row of RIndividual is one pair of individuals.
CREATE TABLE Concept (CPK INTEGER PRIMARY KEY, Name TEXT NOT NULL UNIQUE);
CREATE TABLE Role (
  RPK INTEGER PRIMARY KEY,
  Name TEXT NOT NULL UNIQUE,
  IsTransitive TEXT NOT NULL DEFAULT 'No' CHECK (IsTransitive IN ('Yes', 'No'))
);
CREATE TABLE CIndividual (CIPK INTEGER PRIMARY KEY, Name TEXT NOT NULL UNIQUE);
CREATE TABLE RIndividual (RIPK INTEGER PRIMARY KEY);

-- Connective tables.
CREATE TABLE Domain (  -- The role's pairs start in the concept.
  CFK INTEGER NOT NULL REFERENCES Concept,
  RFK INTEGER NOT NULL REFERENCES Role,
  PRIMARY KEY (CFK, RFK)
);
CREATE TABLE Range (  -- The role's pairs end in the concept.
  CFK INTEGER NOT NULL REFERENCES Concept,
  RFK INTEGER NOT NULL REFERENCES Role,
  PRIMARY KEY (CFK, RFK)
);
CREATE TABLE LinkCI (  -- The individual belongs to the concept.
  CFK INTEGER NOT NULL REFERENCES Concept,
  CIFK INTEGER NOT NULL REFERENCES CIndividual,
  PRIMARY KEY (CFK, CIFK)
);
CREATE TABLE LinkRRI (  -- The pair belongs to the role.
  RFK INTEGER NOT NULL REFERENCES Role,
  RIFK INTEGER NOT NULL REFERENCES RIndividual,
  PRIMARY KEY (RFK, RIFK)
);
CREATE TABLE Predecessor (  -- The first of a pair.
  CIFK INTEGER NOT NULL REFERENCES CIndividual,
  RIFK INTEGER NOT NULL REFERENCES RIndividual,
  PRIMARY KEY (RIFK)
);
CREATE TABLE Successor (  -- The second of a pair.
  CIFK INTEGER NOT NULL REFERENCES CIndividual,
  RIFK INTEGER NOT NULL REFERENCES RIndividual,
  PRIMARY KEY (RIFK)
);

-- Axiom tables.
CREATE TABLE ConceptNesting (  -- In ⊑ Out
  CInFK INTEGER NOT NULL REFERENCES Concept,
  COutFK INTEGER NOT NULL REFERENCES Concept,
  PRIMARY KEY (CInFK, COutFK)
);
CREATE TABLE ConceptEquivalence (  -- For ≡ Is
  CForFK INTEGER NOT NULL REFERENCES Concept,
  CIsFK INTEGER NOT NULL REFERENCES Concept,
  PRIMARY KEY (CForFK, CIsFK)
);
CREATE TABLE RoleNesting (  -- In ⊑ Out
  RInFK INTEGER NOT NULL REFERENCES Role,
  ROutFK INTEGER NOT NULL REFERENCES Role,
  PRIMARY KEY (RInFK, ROutFK)
);
CREATE TABLE RoleEquivalence (  -- For ≡ Is
  RForFK INTEGER NOT NULL REFERENCES Role,
  RIsFK INTEGER NOT NULL REFERENCES Role,
  PRIMARY KEY (RForFK, RIsFK)
);
CREATE TABLE CIEquivalence (  -- For = Is
  CIForFK INTEGER NOT NULL REFERENCES CIndividual,
  CIIsFK INTEGER NOT NULL REFERENCES CIndividual,
  PRIMARY KEY (CIForFK, CIIsFK)
);
