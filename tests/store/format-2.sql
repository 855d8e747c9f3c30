BEGIN TRANSACTION;
CREATE TABLE baseline (
	project INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	PRIMARY KEY (project, name), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "baseline" VALUES(2,'Start',1);
CREATE TABLE change (
	project INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	resource TEXT NOT NULL, 
	previous TEXT, 
	PRIMARY KEY (project, revision, resource), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "change" VALUES(1,1,'cause-d415bde3156f',NULL);
INSERT INTO "change" VALUES(1,1,'effect-3d54f7580694',NULL);
INSERT INTO "change" VALUES(1,1,'endeffect-eb0312d4b2b0',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-18879967740d',NULL);
INSERT INTO "change" VALUES(1,1,'item-493e4d47bb70',NULL);
INSERT INTO "change" VALUES(1,1,'project',NULL);
INSERT INTO "change" VALUES(1,1,'row-977ca1da50e2',NULL);
INSERT INTO "change" VALUES(1,1,'worksheet-507b48d6b64c',NULL);
INSERT INTO "change" VALUES(2,1,'project',NULL);
INSERT INTO "change" VALUES(2,2,'cause-9d3edf3db96c',NULL);
INSERT INTO "change" VALUES(2,2,'copy-1aeaacf63516',NULL);
INSERT INTO "change" VALUES(2,2,'effect-bdb1ea2820bb',NULL);
INSERT INTO "change" VALUES(2,2,'endeffect-c8abd32a3359',NULL);
INSERT INTO "change" VALUES(2,2,'failuremode-a592dcc99ad8',NULL);
INSERT INTO "change" VALUES(2,2,'item-ebdecbc12b00',NULL);
INSERT INTO "change" VALUES(2,2,'reuse-cdd937344deb',NULL);
INSERT INTO "change" VALUES(2,2,'row-1aeaacf63516',NULL);
INSERT INTO "change" VALUES(2,2,'worksheet-7eae1403162d',NULL);
INSERT INTO "change" VALUES(2,3,'foreigntriples-ce35dc607277',NULL);
CREATE TABLE fmeagraph_format (
	version INTEGER NOT NULL, 
	PRIMARY KEY (version)
);
INSERT INTO "fmeagraph_format" VALUES(2);
CREATE TABLE project (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	head INTEGER NOT NULL, 
	UNIQUE (name)
);
INSERT INTO "project" VALUES(1,'old',1);
INSERT INTO "project" VALUES(2,'new',3);
CREATE TABLE resource (
	project INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	document TEXT NOT NULL, 
	PRIMARY KEY (project, id), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "resource" VALUES(1,'cause-d415bde3156f','{"@id":"cause-d415bde3156f","@type":"Cause","name":"Wear","leadsTo":"failuremode-18879967740d"}');
INSERT INTO "resource" VALUES(1,'effect-3d54f7580694','{"@id":"effect-3d54f7580694","@type":"Effect","name":"No flow","item":"item-493e4d47bb70","level":"final"}');
INSERT INTO "resource" VALUES(1,'endeffect-eb0312d4b2b0','{"@id":"endeffect-eb0312d4b2b0","@type":"EndEffect","name":"No flow"}');
INSERT INTO "resource" VALUES(1,'failuremode-18879967740d','{"@id":"failuremode-18879967740d","@type":"FailureMode","name":"Stops","item":"item-493e4d47bb70"}');
INSERT INTO "resource" VALUES(1,'item-493e4d47bb70','{"@id":"item-493e4d47bb70","@type":"Item","name":"Pump"}');
INSERT INTO "resource" VALUES(1,'project','{"@id":"project","@type":"Project","name":"old"}');
INSERT INTO "resource" VALUES(1,'row-977ca1da50e2','{"@id":"row-977ca1da50e2","@type":"Row","worksheet":"worksheet-507b48d6b64c","position":2,"item":"item-493e4d47bb70","levels":1,"mode":"failuremode-18879967740d","cause":"cause-d415bde3156f","effects":["effect-3d54f7580694"],"severity":8,"probability":0.25}');
INSERT INTO "resource" VALUES(1,'worksheet-507b48d6b64c','{"@id":"worksheet-507b48d6b64c","@type":"Worksheet","file":"old.csv","table":1,"pathDigest":"c3240aa10cc9","columns":[{"label":"Item","text":"item"},{"label":"Failure mode","text":"mode"},{"label":"Effect","text":"effect"},{"label":"Severity","text":"severity"},{"label":"Cause","text":"cause"},{"label":"Probability","text":"probability"}],"namesParents":false,"worksheetKind":"design"}');
INSERT INTO "resource" VALUES(2,'project','{"@id":"project","@type":"Project","name":"new"}');
INSERT INTO "resource" VALUES(2,'cause-9d3edf3db96c','{"@id":"cause-9d3edf3db96c","@type":"Cause","name":"Wear","leadsTo":"failuremode-a592dcc99ad8"}');
INSERT INTO "resource" VALUES(2,'copy-1aeaacf63516','{"@id":"copy-1aeaacf63516","@type":"Copy","reuse":"reuse-cdd937344deb","originRow":"row-977ca1da50e2","originItem":"item-493e4d47bb70","originMode":"failuremode-18879967740d","originSeverity":"8","taken":[{"label":"effects","text":"No flow"},{"label":"probability","text":"0.25"},{"label":"mode","text":"Stops"},{"label":"cause","text":"Wear"},{"label":"severity","text":"8"}],"row":"row-1aeaacf63516"}');
INSERT INTO "resource" VALUES(2,'effect-bdb1ea2820bb','{"@id":"effect-bdb1ea2820bb","@type":"Effect","name":"No flow","item":"item-ebdecbc12b00","level":"final"}');
INSERT INTO "resource" VALUES(2,'endeffect-c8abd32a3359','{"@id":"endeffect-c8abd32a3359","@type":"EndEffect","name":"No flow"}');
INSERT INTO "resource" VALUES(2,'failuremode-a592dcc99ad8','{"@id":"failuremode-a592dcc99ad8","@type":"FailureMode","name":"Stops","item":"item-ebdecbc12b00"}');
INSERT INTO "resource" VALUES(2,'item-ebdecbc12b00','{"@id":"item-ebdecbc12b00","@type":"Item","name":"Pump"}');
INSERT INTO "resource" VALUES(2,'reuse-cdd937344deb','{"@id":"reuse-cdd937344deb","@type":"Reuse","originProject":"old","originResource":"project","originLabel":"old","originRevision":1,"time":"2026-12-20T15:20:20+00:00","author":"example"}');
INSERT INTO "resource" VALUES(2,'row-1aeaacf63516','{"@id":"row-1aeaacf63516","@type":"Row","worksheet":"worksheet-7eae1403162d","position":1,"item":"item-ebdecbc12b00","mode":"failuremode-a592dcc99ad8","cause":"cause-9d3edf3db96c","effects":["effect-bdb1ea2820bb"],"probability":0.25}');
INSERT INTO "resource" VALUES(2,'worksheet-7eae1403162d','{"@id":"worksheet-7eae1403162d","@type":"Worksheet","sheet":"Copy of old old","table":1,"namesParents":false,"scales":[{"label":"severity","text":"1-10"},{"label":"occurrence","text":"1-10"},{"label":"detection","text":"1-10"}],"worksheetKind":"design"}');
INSERT INTO "resource" VALUES(2,'foreigntriples-ce35dc607277','{"@id":"foreigntriples-ce35dc607277","@type":"ForeignTriples","subject":"<./project>","statements":[{"label":"<x:tag>","text":"\"a\""}]}');
CREATE TABLE revision (
	project INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	time TEXT NOT NULL, 
	author TEXT, 
	summary TEXT NOT NULL, 
	PRIMARY KEY (project, number), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "revision" VALUES(1,1,'2026-12-20T15:20:20.627123+00:00','example','Import old.csv');
INSERT INTO "revision" VALUES(2,1,'2026-12-20T15:20:20.662924+00:00','example','Create');
INSERT INTO "revision" VALUES(2,2,'2026-12-20T15:20:20.677565+00:00','example','Reuse "old" of old');
INSERT INTO "revision" VALUES(2,3,'2026-12-20T15:20:20.859230+00:00','example','Import a.ttl');
CREATE TABLE token (
	name TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	can_write BOOLEAN NOT NULL, 
	projects TEXT, 
	created TEXT NOT NULL, 
	PRIMARY KEY (name), 
	UNIQUE (digest)
);
INSERT INTO "token" VALUES('reader','f61fb967171aef22263d533b5c0dbb594a65ace50494cd78f39004065e3e2446',0,'["new"]','2026-12-20T15:20:20+00:00');
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('project',2);
COMMIT;
