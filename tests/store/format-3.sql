BEGIN TRANSACTION;
CREATE TABLE baseline (
	project INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	PRIMARY KEY (project, name), 
	FOREIGN KEY(project) REFERENCES project (id)
);
CREATE TABLE change (
	project INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	resource TEXT NOT NULL, 
	previous TEXT, 
	PRIMARY KEY (project, revision, resource), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "change" VALUES(1,2,'cause-9564ed3d1019','{"@id":"cause-9564ed3d1019","@type":"Cause","name":"Driver transistor shorts","leadsTo":"failuremode-2e3a6128e5ca"}');
INSERT INTO "change" VALUES(1,2,'citation-8f742cf10f78','{"@id":"citation-8f742cf10f78","@type":"Citation","statedIn":"row-67c92ef03a1e","lower":"effect-4eef28bc8c19","upper":"hazard-48bd5abc93d2","citationStatus":"active","key":"SG-2","column":"Effect"}');
INSERT INTO "change" VALUES(1,2,'citation-d42464f30c9f','{"@id":"citation-d42464f30c9f","@type":"Citation","statedIn":"row-7b6fa6c79122","lower":"failuremode-208c6be888d6","upper":"hazard-8bab856860fa","citationStatus":"active","key":"SG-1","column":"Safety goal"}');
INSERT INTO "change" VALUES(1,2,'citationdecision-73d8c0627058',NULL);
INSERT INTO "change" VALUES(1,2,'deletedrow-17343a2d5110',NULL);
INSERT INTO "change" VALUES(1,2,'effect-4eef28bc8c19','{"@id":"effect-4eef28bc8c19","@type":"Effect","name":"The brake applies by itself, which violates SG-2","item":"item-3fc80c6fc09c","level":"final"}');
INSERT INTO "change" VALUES(1,2,'effect-5039bac3381b','{"@id":"effect-5039bac3381b","@type":"Effect","name":"The driver sees no status, which does not violate SG-1","item":"item-7afd733ad222","level":"final"}');
INSERT INTO "change" VALUES(1,2,'failuremode-2e3a6128e5ca','{"@id":"failuremode-2e3a6128e5ca","@type":"FailureMode","name":"Output stuck on","item":"item-3fc80c6fc09c"}');
INSERT INTO "change" VALUES(1,2,'failuremode-b3caaf937d01','{"@id":"failuremode-b3caaf937d01","@type":"FailureMode","name":"Lamp stays dark","item":"item-7afd733ad222"}');
INSERT INTO "change" VALUES(1,2,'item-3fc80c6fc09c','{"@id":"item-3fc80c6fc09c","@type":"Item","name":"Control unit","parent":"item-754de76babf5"}');
INSERT INTO "change" VALUES(1,2,'item-7afd733ad222','{"@id":"item-7afd733ad222","@type":"Item","name":"Switch","parent":"item-754de76babf5"}');
INSERT INTO "change" VALUES(1,2,'item-b1fa15cccdca',NULL);
INSERT INTO "change" VALUES(1,2,'merge-2ac71c69d736',NULL);
INSERT INTO "change" VALUES(1,2,'row-06d85d7d2cb0','{"@id":"row-06d85d7d2cb0","@type":"Row","worksheet":"worksheet-3c47a21cc5c2","position":5,"item":"item-7afd733ad222","levels":2,"mode":"failuremode-b3caaf937d01","cause":"cause-9c43b86a1cf3","effects":["effect-5039bac3381b"],"probability":0.01,"otherColumns":[{"label":"ID","text":"FM-4"}],"key":"FM-4"}');
INSERT INTO "change" VALUES(1,2,'row-67c92ef03a1e','{"@id":"row-67c92ef03a1e","@type":"Row","worksheet":"worksheet-3c47a21cc5c2","position":3,"item":"item-3fc80c6fc09c","levels":2,"mode":"failuremode-2e3a6128e5ca","cause":"cause-9564ed3d1019","effects":["effect-4eef28bc8c19"],"probability":0.0002,"otherColumns":[{"label":"ID","text":"FM-2"}],"key":"FM-2"}');
INSERT INTO "change" VALUES(1,2,'row-7b6fa6c79122','{"@id":"row-7b6fa6c79122","@type":"Row","worksheet":"worksheet-3c47a21cc5c2","position":4,"item":"item-3fc80c6fc09c","levels":2,"mode":"failuremode-208c6be888d6","cause":"cause-fed24b1b4abc","effects":["effect-58ec009b54a0"],"probability":0.0005,"otherColumns":[{"label":"ID","text":"FM-3"}],"key":"FM-3","references":[{"label":"Safety goal","text":"SG-1, SG-2"}]}');
INSERT INTO "change" VALUES(1,2,'row-f8c186e9c61f','{"@id":"row-f8c186e9c61f","@type":"Row","worksheet":"worksheet-3c47a21cc5c2","position":2,"item":"item-8503ced50cb6","levels":2,"mode":"failuremode-fe3ca557f24d","cause":"cause-8e2e050d35e9","effects":["effect-515db1386368"],"probability":0.001,"otherColumns":[{"label":"ID","text":"FM-1"}],"key":"FM-1","references":[{"label":"Safety goal","text":"SG-1"}]}');
INSERT INTO "change" VALUES(1,2,'worksheet-3c47a21cc5c2','{"@id":"worksheet-3c47a21cc5c2","@type":"Worksheet","file":"fmea.csv","table":1,"pathDigest":"6a40b6149d8f","columns":[{"label":"ID","text":"id"},{"label":"Parent item","text":"parent"},{"label":"Item","text":"item"},{"label":"Failure mode","text":"mode"},{"label":"Effect","text":"effect"},{"label":"Cause","text":"cause"},{"label":"Probability","text":"probability"},{"label":"Safety goal","text":"references"}],"namesParents":true,"worksheetKind":"design","tracksEdits":true}');
CREATE TABLE fmeagraph_format (
	version INTEGER NOT NULL, 
	PRIMARY KEY (version)
);
INSERT INTO "fmeagraph_format" VALUES(3);
CREATE TABLE project (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	head INTEGER NOT NULL, 
	UNIQUE (name)
);
INSERT INTO "project" VALUES(1,'brake',2);
CREATE TABLE resource (
	project INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	document TEXT NOT NULL, 
	PRIMARY KEY (project, id), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "resource" VALUES(1,'cause-8e2e050d35e9','{"@id":"cause-8e2e050d35e9","@type":"Cause","name":"Spindle thread strips","leadsTo":"failuremode-fe3ca557f24d"}');
INSERT INTO "resource" VALUES(1,'cause-9c43b86a1cf3','{"@id":"cause-9c43b86a1cf3","@type":"Cause","name":"LED fails open","leadsTo":"failuremode-b3caaf937d01"}');
INSERT INTO "resource" VALUES(1,'cause-fed24b1b4abc','{"@id":"cause-fed24b1b4abc","@type":"Cause","name":"Bus frame is corrupted","leadsTo":"failuremode-208c6be888d6"}');
INSERT INTO "resource" VALUES(1,'citation-0f027699be82','{"@id":"citation-0f027699be82","@type":"Citation","statedIn":"hazardentry-1ead214d6e38","lower":"hazard-8bab856860fa","upper":"hazard-a008183cbaf0","citationStatus":"active","key":"H-01","column":"Hazards"}');
INSERT INTO "resource" VALUES(1,'citation-69cc35c890d0','{"@id":"citation-69cc35c890d0","@type":"Citation","statedIn":"row-7b6fa6c79122","lower":"failuremode-208c6be888d6","upper":"hazard-48bd5abc93d2","citationStatus":"active","key":"SG-2","column":"Safety goal"}');
INSERT INTO "resource" VALUES(1,'citation-7b0e2de11b59','{"@id":"citation-7b0e2de11b59","@type":"Citation","statedIn":"hazardentry-f7bcefd716c5","lower":"hazard-48bd5abc93d2","upper":"hazard-04d6fd4037a4","citationStatus":"active","key":"H-02","column":"Hazards"}');
INSERT INTO "resource" VALUES(1,'citation-c725728c26ff','{"@id":"citation-c725728c26ff","@type":"Citation","statedIn":"row-f8c186e9c61f","lower":"failuremode-fe3ca557f24d","upper":"hazard-8bab856860fa","citationStatus":"active","key":"SG-1","column":"Safety goal"}');
INSERT INTO "resource" VALUES(1,'effect-515db1386368','{"@id":"effect-515db1386368","@type":"Effect","name":"The brake does not hold","item":"item-8503ced50cb6","level":"final"}');
INSERT INTO "resource" VALUES(1,'effect-58ec009b54a0','{"@id":"effect-58ec009b54a0","@type":"Effect","name":"The brake state is misjudged","item":"item-3fc80c6fc09c","level":"final"}');
INSERT INTO "resource" VALUES(1,'endeffect-0e541d34ae1e','{"@id":"endeffect-0e541d34ae1e","@type":"EndEffect","name":"The brake does not hold"}');
INSERT INTO "resource" VALUES(1,'endeffect-826cc203aaea','{"@id":"endeffect-826cc203aaea","@type":"EndEffect","name":"The driver sees no status, which does not violate SG-1"}');
INSERT INTO "resource" VALUES(1,'endeffect-91768d0ec493','{"@id":"endeffect-91768d0ec493","@type":"EndEffect","name":"The brake state is misjudged"}');
INSERT INTO "resource" VALUES(1,'failuremode-208c6be888d6','{"@id":"failuremode-208c6be888d6","@type":"FailureMode","name":"Wrong speed value","item":"item-3fc80c6fc09c"}');
INSERT INTO "resource" VALUES(1,'failuremode-fe3ca557f24d','{"@id":"failuremode-fe3ca557f24d","@type":"FailureMode","name":"No clamping force","item":"item-8503ced50cb6"}');
INSERT INTO "resource" VALUES(1,'hazard-04d6fd4037a4','{"@id":"hazard-04d6fd4037a4","@type":"Hazard","name":"The rear wheels lock","hazardKind":"hazard","key":"H-02","severityClass":"S3","asil":"D"}');
INSERT INTO "resource" VALUES(1,'hazard-05ca43d7d63e','{"@id":"hazard-05ca43d7d63e","@type":"Hazard","name":"The vehicle cannot be moved","hazardKind":"hazard","key":"H-03","severityClass":"S1","asil":"QM"}');
INSERT INTO "resource" VALUES(1,'hazard-48bd5abc93d2','{"@id":"hazard-48bd5abc93d2","@type":"Hazard","name":"Do not apply the brake while driving","hazardKind":"goal","key":"SG-2","asil":"D"}');
INSERT INTO "resource" VALUES(1,'hazard-8bab856860fa','{"@id":"hazard-8bab856860fa","@type":"Hazard","name":"Hold the vehicle while it is parked","hazardKind":"goal","key":"SG-1","asil":"C"}');
INSERT INTO "resource" VALUES(1,'hazard-a008183cbaf0','{"@id":"hazard-a008183cbaf0","@type":"Hazard","name":"The vehicle rolls away","hazardKind":"hazard","key":"H-01","severityClass":"S3","asil":"C"}');
INSERT INTO "resource" VALUES(1,'hazardentry-1ead214d6e38','{"@id":"hazardentry-1ead214d6e38","@type":"HazardEntry","hazardTable":"hazardtable-176849adbaff","position":15,"hazardKind":"goal","key":"SG-1","name":"Hold the vehicle while it is parked","asil":"C","references":[{"label":"Hazards","text":"H-01"}]}');
INSERT INTO "resource" VALUES(1,'hazardentry-32190d1db885','{"@id":"hazardentry-32190d1db885","@type":"HazardEntry","hazardTable":"hazardtable-7e4315aa5bd7","position":9,"hazardKind":"hazard","key":"H-03","name":"The vehicle cannot be moved","severityClass":"S1","asil":"QM","otherColumns":[{"label":"Situation","text":"Parked"},{"label":"E","text":"E3"},{"label":"C","text":"C1"}]}');
INSERT INTO "resource" VALUES(1,'hazardentry-74c0815db611','{"@id":"hazardentry-74c0815db611","@type":"HazardEntry","hazardTable":"hazardtable-7e4315aa5bd7","position":8,"hazardKind":"hazard","key":"H-02","name":"The rear wheels lock","severityClass":"S3","asil":"D","otherColumns":[{"label":"Situation","text":"Driving at speed"},{"label":"E","text":"E4"},{"label":"C","text":"C3"}]}');
INSERT INTO "resource" VALUES(1,'hazardentry-cd65cfd792b3','{"@id":"hazardentry-cd65cfd792b3","@type":"HazardEntry","hazardTable":"hazardtable-7e4315aa5bd7","position":7,"hazardKind":"hazard","key":"H-01","name":"The vehicle rolls away","severityClass":"S3","asil":"C","otherColumns":[{"label":"Situation","text":"Parked on a slope"},{"label":"E","text":"E3"},{"label":"C","text":"C3"}]}');
INSERT INTO "resource" VALUES(1,'hazardentry-f7bcefd716c5','{"@id":"hazardentry-f7bcefd716c5","@type":"HazardEntry","hazardTable":"hazardtable-176849adbaff","position":16,"hazardKind":"goal","key":"SG-2","name":"Do not apply the brake while driving","asil":"D","references":[{"label":"Hazards","text":"H-02"}]}');
INSERT INTO "resource" VALUES(1,'hazardtable-176849adbaff','{"@id":"hazardtable-176849adbaff","@type":"HazardTable","file":"hara.md","table":2,"pathDigest":"dbe42beeb6d6","title":["Safety goals"],"columns":[{"label":"ID","text":"goal_key"},{"label":"Safety goal","text":"goal"},{"label":"Hazards","text":"hazard_key"},{"label":"ASIL","text":"asil"}],"namesParents":false}');
INSERT INTO "resource" VALUES(1,'hazardtable-7e4315aa5bd7','{"@id":"hazardtable-7e4315aa5bd7","@type":"HazardTable","file":"hara.md","table":1,"pathDigest":"dbe42beeb6d6","title":["Hazards"],"columns":[{"label":"ID","text":"hazard_key"},{"label":"Hazard","text":"hazard"},{"label":"Situation","text":""},{"label":"S","text":"severity"},{"label":"E","text":""},{"label":"C","text":""},{"label":"ASIL","text":"asil"}],"namesParents":false}');
INSERT INTO "resource" VALUES(1,'item-754de76babf5','{"@id":"item-754de76babf5","@type":"Item","name":"Parking brake"}');
INSERT INTO "resource" VALUES(1,'item-8503ced50cb6','{"@id":"item-8503ced50cb6","@type":"Item","name":"Actuator","parent":"item-754de76babf5"}');
INSERT INTO "resource" VALUES(1,'project','{"@id":"project","@type":"Project","name":"brake","formatVersion":3}');
INSERT INTO "resource" VALUES(1,'citation-d42464f30c9f','{"@id":"citation-d42464f30c9f","@type":"Citation","statedIn":"row-7b6fa6c79122","lower":"failuremode-208c6be888d6","upper":"hazard-8bab856860fa","citationStatus":"rejected","key":"SG-1","column":"Safety goal"}');
INSERT INTO "resource" VALUES(1,'citationdecision-73d8c0627058','{"@id":"citationdecision-73d8c0627058","@type":"CitationDecision","lower":"failuremode-208c6be888d6","upper":"hazard-8bab856860fa","holds":false,"author":"reliability"}');
INSERT INTO "resource" VALUES(1,'deletedrow-17343a2d5110','{"@id":"deletedrow-17343a2d5110","@type":"DeletedRow","worksheet":"worksheet-3c47a21cc5c2","imported":[{"label":"cause","text":"Driver transistor shorts"},{"label":"column:ID","text":"FM-2"},{"label":"effect","text":"The brake applies by itself, which violates SG-2"},{"label":"item","text":"Parking brake > Control unit"},{"label":"key","text":"FM-2"},{"label":"mode","text":"Output stuck on"},{"label":"probability","text":"0.0002"}]}');
INSERT INTO "resource" VALUES(1,'effect-5039bac3381b','{"@id":"effect-5039bac3381b","@type":"Effect","name":"The driver sees no status, which does not violate SG-1","item":"item-3fc80c6fc09c","level":"final"}');
INSERT INTO "resource" VALUES(1,'failuremode-b3caaf937d01','{"@id":"failuremode-b3caaf937d01","@type":"FailureMode","name":"Lamp stays dark","item":"item-3fc80c6fc09c"}');
INSERT INTO "resource" VALUES(1,'item-3fc80c6fc09c','{"@id":"item-3fc80c6fc09c","@type":"Item","name":"Control unit","parent":"item-754de76babf5","standalone":true,"mergedTexts":["Parking brake > Switch"]}');
INSERT INTO "resource" VALUES(1,'item-b1fa15cccdca','{"@id":"item-b1fa15cccdca","@type":"Item","name":"Harness","standalone":true}');
INSERT INTO "resource" VALUES(1,'merge-2ac71c69d736','{"@id":"merge-2ac71c69d736","@type":"Merge","into":"item-3fc80c6fc09c","name":"Switch","formerId":"item-7afd733ad222","formerPath":["Parking brake","Switch"],"formerParent":"item-754de76babf5","formerTexts":["Parking brake > Switch"],"displaced":"[[{\"@id\": \"effect-5039bac3381b\", \"@type\": \"Effect\", \"name\": \"The driver sees no status, which does not violate SG-1\", \"item\": \"item-7afd733ad222\", \"level\": \"final\"}, {\"@id\": \"effect-5039bac3381b\", \"@type\": \"Effect\", \"name\": \"The driver sees no status, which does not violate SG-1\", \"item\": \"item-3fc80c6fc09c\", \"level\": \"final\"}], [{\"@id\": \"failuremode-b3caaf937d01\", \"@type\": \"FailureMode\", \"name\": \"Lamp stays dark\", \"item\": \"item-7afd733ad222\"}, {\"@id\": \"failuremode-b3caaf937d01\", \"@type\": \"FailureMode\", \"name\": \"Lamp stays dark\", \"item\": \"item-3fc80c6fc09c\"}], [{\"@id\": \"item-3fc80c6fc09c\", \"@type\": \"Item\", \"name\": \"Control unit\", \"parent\": \"item-754de76babf5\"}, {\"@id\": \"item-3fc80c6fc09c\", \"@type\": \"Item\", \"name\": \"Control unit\", \"parent\": \"item-754de76babf5\", \"standalone\": true, \"mergedTexts\": [\"Parking brake > Switch\"]}], [{\"@id\": \"item-7afd733ad222\", \"@type\": \"Item\", \"name\": \"Switch\", \"parent\": \"item-754de76babf5\"}, null], [{\"@id\": \"worksheet-3c47a21cc5c2\", \"@type\": \"Worksheet\", \"file\": \"fmea.csv\", \"table\": 1, \"pathDigest\": \"6a40b6149d8f\", \"columns\": [{\"label\": \"ID\", \"text\": \"id\"}, {\"label\": \"Parent item\", \"text\": \"parent\"}, {\"label\": \"Item\", \"text\": \"item\"}, {\"label\": \"Failure mode\", \"text\": \"mode\"}, {\"label\": \"Effect\", \"text\": \"effect\"}, {\"label\": \"Cause\", \"text\": \"cause\"}, {\"label\": \"Probability\", \"text\": \"probability\"}, {\"label\": \"Safety goal\", \"text\": \"references\"}], \"namesParents\": true, \"worksheetKind\": \"design\", \"tracksEdits\": true}, {\"@id\": \"worksheet-3c47a21cc5c2\", \"@type\": \"Worksheet\", \"file\": \"fmea.csv\", \"table\": 1, \"pathDigest\": \"6a40b6149d8f\", \"columns\": [{\"label\": \"ID\", \"text\": \"id\"}, {\"label\": \"Parent item\", \"text\": \"parent\"}, {\"label\": \"Item\", \"text\": \"item\"}, {\"label\": \"Failure mode\", \"text\": \"mode\"}, {\"label\": \"Effect\", \"text\": \"effect\"}, {\"label\": \"Cause\", \"text\": \"cause\"}, {\"label\": \"Probability\", \"text\": \"probability\"}, {\"label\": \"Safety goal\", \"text\": \"references\"}], \"namesParents\": true, \"aliases\": [{\"label\": \"parking brake\", \"text\": \"item-754de76babf5\"}, {\"label\": \"parking brake > control unit\", \"text\": \"item-3fc80c6fc09c\"}, {\"label\": \"parking brake > switch\", \"text\": \"item-7afd733ad222\"}], \"worksheetKind\": \"design\", \"tracksEdits\": true}]]","author":"reliability"}');
INSERT INTO "resource" VALUES(1,'row-06d85d7d2cb0','{"@id":"row-06d85d7d2cb0","@type":"Row","worksheet":"worksheet-3c47a21cc5c2","position":5,"item":"item-3fc80c6fc09c","mode":"failuremode-b3caaf937d01","cause":"cause-9c43b86a1cf3","effects":["effect-5039bac3381b"],"probability":0.01,"otherColumns":[{"label":"ID","text":"FM-4"}],"key":"FM-4","mergedFrom":["merge-2ac71c69d736"]}');
INSERT INTO "resource" VALUES(1,'row-7b6fa6c79122','{"@id":"row-7b6fa6c79122","@type":"Row","worksheet":"worksheet-3c47a21cc5c2","position":4,"item":"item-3fc80c6fc09c","mode":"failuremode-208c6be888d6","cause":"cause-fed24b1b4abc","effects":["effect-58ec009b54a0"],"probability":0.0005,"otherColumns":[{"label":"ID","text":"FM-3"}],"key":"FM-3","references":[{"label":"Safety goal","text":"SG-1, SG-2"}]}');
INSERT INTO "resource" VALUES(1,'row-f8c186e9c61f','{"@id":"row-f8c186e9c61f","@type":"Row","worksheet":"worksheet-3c47a21cc5c2","position":2,"item":"item-8503ced50cb6","levels":2,"mode":"failuremode-fe3ca557f24d","cause":"cause-8e2e050d35e9","effects":["effect-515db1386368"],"probability":0.002,"otherColumns":[{"label":"ID","text":"FM-1"}],"key":"FM-1","references":[{"label":"Safety goal","text":"SG-1"}],"imported":[{"label":"probability","text":"0.001"}]}');
INSERT INTO "resource" VALUES(1,'worksheet-3c47a21cc5c2','{"@id":"worksheet-3c47a21cc5c2","@type":"Worksheet","file":"fmea.csv","table":1,"pathDigest":"6a40b6149d8f","columns":[{"label":"ID","text":"id"},{"label":"Parent item","text":"parent"},{"label":"Item","text":"item"},{"label":"Failure mode","text":"mode"},{"label":"Effect","text":"effect"},{"label":"Cause","text":"cause"},{"label":"Probability","text":"probability"},{"label":"Safety goal","text":"references"}],"namesParents":true,"aliases":[{"label":"parking brake","text":"item-754de76babf5"},{"label":"parking brake > control unit","text":"item-3fc80c6fc09c"},{"label":"parking brake > switch","text":"item-7afd733ad222"}],"worksheetKind":"design","tracksEdits":true}');
CREATE TABLE revision (
	project INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	time TEXT NOT NULL, 
	author TEXT, 
	summary TEXT NOT NULL, 
	PRIMARY KEY (project, number), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "revision" VALUES(1,1,'2026-12-24T21:06:04.768728+00:00','reliability','Import fmea.csv, hara.md');
INSERT INTO "revision" VALUES(1,2,'2026-12-24T21:06:04.845963+00:00','reliability','Review');
CREATE TABLE token (
	name TEXT NOT NULL, 
	digest TEXT NOT NULL, 
	can_write BOOLEAN NOT NULL, 
	projects TEXT, 
	created TEXT NOT NULL, 
	PRIMARY KEY (name), 
	UNIQUE (digest)
);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('project',1);
COMMIT;
