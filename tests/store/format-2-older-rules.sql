BEGIN TRANSACTION;
CREATE TABLE baseline (
	project INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	revision INTEGER NOT NULL, 
	PRIMARY KEY (project, name), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "baseline" VALUES(2,'Reviewed',2);
CREATE TABLE change (
	project INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	resource TEXT NOT NULL, 
	previous TEXT, 
	PRIMARY KEY (project, revision, resource), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "change" VALUES(1,2,'row-40da0013053b','{"@id":"row-40da0013053b","@type":"Row","worksheet":"worksheet-d8721db80aa9","position":6,"item":"item-29a7d05fc0f0","levels":2,"mode":"failuremode-ad43f4e504a2","cause":"cause-d747f9c3506a","probability":0.2}');
INSERT INTO "change" VALUES(2,2,'action-3ca399eeb16b',NULL);
INSERT INTO "change" VALUES(2,2,'item-14398285e9fe',NULL);
INSERT INTO "change" VALUES(2,2,'row-b6e82abc5d02','{"@id":"row-b6e82abc5d02","@type":"Row","worksheet":"worksheet-42d20dc6365b","position":3,"item":"item-fc85e333c2d5","levels":1,"function":"function-df3799222d61","mode":"failuremode-8d596a89b397","cause":"cause-6b9e20489f73","effects":["effect-836f56cf9d75"],"severity":10,"occurrence":1,"detection":2}');
INSERT INTO "change" VALUES(2,2,'row-d3ce8de7582a',NULL);
INSERT INTO "change" VALUES(2,2,'worksheet-1f5d215e78db',NULL);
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
INSERT INTO "project" VALUES(1,'loop',2);
INSERT INTO "project" VALUES(2,'ecu',2);
CREATE TABLE resource (
	project INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	document TEXT NOT NULL, 
	PRIMARY KEY (project, id), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "resource" VALUES(1,'cause-02068a5fa73e','{"@id":"cause-02068a5fa73e","@type":"Cause","name":"Stops","leadsTo":"failuremode-81961e5a7071","causeItemName":"Generator","causeItem":"item-d1fcf3ebc005"}');
INSERT INTO "resource" VALUES(1,'cause-580dde512462','{"@id":"cause-580dde512462","@type":"Cause","name":"Stops","leadsTo":"failuremode-ad43f4e504a2","causeItemName":"Generator","causeItem":"item-d1fcf3ebc005"}');
INSERT INTO "resource" VALUES(1,'cause-6a03bf4d31d1','{"@id":"cause-6a03bf4d31d1","@type":"Cause","name":"Winding burns","leadsTo":"failuremode-2ce39ae5eee4"}');
INSERT INTO "resource" VALUES(1,'cause-8414583be2a1','{"@id":"cause-8414583be2a1","@type":"Cause","name":"Stops","leadsTo":"failuremode-81961e5a7071","causeItemName":"Fuel pump","causeItem":"item-29a7d05fc0f0"}');
INSERT INTO "resource" VALUES(1,'cause-a2ca906696ee','{"@id":"cause-a2ca906696ee","@type":"Cause","name":"Stops","leadsTo":"failuremode-2ce39ae5eee4","causeItemName":"Fuel pump","causeItem":"item-29a7d05fc0f0"}');
INSERT INTO "resource" VALUES(1,'cause-d747f9c3506a','{"@id":"cause-d747f9c3506a","@type":"Cause","name":"Impeller jams","leadsTo":"failuremode-ad43f4e504a2"}');
INSERT INTO "resource" VALUES(1,'effect-5adfbbdd595c','{"@id":"effect-5adfbbdd595c","@type":"Effect","name":"Line stops","item":"item-a3d01e2ec75a","level":"final"}');
INSERT INTO "resource" VALUES(1,'endeffect-bd51d819d763','{"@id":"endeffect-bd51d819d763","@type":"EndEffect","name":"Line stops"}');
INSERT INTO "resource" VALUES(1,'failuremode-2ce39ae5eee4','{"@id":"failuremode-2ce39ae5eee4","@type":"FailureMode","name":"Stops","item":"item-d1fcf3ebc005"}');
INSERT INTO "resource" VALUES(1,'failuremode-81961e5a7071','{"@id":"failuremode-81961e5a7071","@type":"FailureMode","name":"No output","item":"item-a3d01e2ec75a"}');
INSERT INTO "resource" VALUES(1,'failuremode-ad43f4e504a2','{"@id":"failuremode-ad43f4e504a2","@type":"FailureMode","name":"Stops","item":"item-29a7d05fc0f0"}');
INSERT INTO "resource" VALUES(1,'item-29a7d05fc0f0','{"@id":"item-29a7d05fc0f0","@type":"Item","name":"Fuel pump","parent":"item-a3d01e2ec75a"}');
INSERT INTO "resource" VALUES(1,'item-a3d01e2ec75a','{"@id":"item-a3d01e2ec75a","@type":"Item","name":"Plant"}');
INSERT INTO "resource" VALUES(1,'item-d1fcf3ebc005','{"@id":"item-d1fcf3ebc005","@type":"Item","name":"Generator","parent":"item-a3d01e2ec75a"}');
INSERT INTO "resource" VALUES(1,'link-0bdcf4b4d8c4','{"@id":"link-0bdcf4b4d8c4","@type":"Link","source":"cause-02068a5fa73e","target":"failuremode-2ce39ae5eee4","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-5462fedb79a0','{"@id":"link-5462fedb79a0","@type":"Link","source":"cause-a2ca906696ee","target":"failuremode-ad43f4e504a2","origin":"cause-item","status":"loop"}');
INSERT INTO "resource" VALUES(1,'link-577cd91e407c','{"@id":"link-577cd91e407c","@type":"Link","source":"cause-8414583be2a1","target":"failuremode-ad43f4e504a2","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-cd3498689a63','{"@id":"link-cd3498689a63","@type":"Link","source":"cause-580dde512462","target":"failuremode-2ce39ae5eee4","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'project','{"@id":"project","@type":"Project","name":"loop"}');
INSERT INTO "resource" VALUES(1,'row-0988e6f9102e','{"@id":"row-0988e6f9102e","@type":"Row","worksheet":"worksheet-d8721db80aa9","position":4,"item":"item-d1fcf3ebc005","levels":2,"mode":"failuremode-2ce39ae5eee4","cause":"cause-6a03bf4d31d1","probability":0.1}');
INSERT INTO "resource" VALUES(1,'row-1b7653d79d19','{"@id":"row-1b7653d79d19","@type":"Row","worksheet":"worksheet-d8721db80aa9","position":2,"item":"item-a3d01e2ec75a","levels":1,"mode":"failuremode-81961e5a7071","cause":"cause-02068a5fa73e","effects":["effect-5adfbbdd595c"],"gate":"AND","severity":9}');
INSERT INTO "resource" VALUES(1,'row-6778be25325d','{"@id":"row-6778be25325d","@type":"Row","worksheet":"worksheet-d8721db80aa9","position":3,"item":"item-a3d01e2ec75a","levels":1,"mode":"failuremode-81961e5a7071","cause":"cause-8414583be2a1","effects":["effect-5adfbbdd595c"],"gate":"AND","severity":9}');
INSERT INTO "resource" VALUES(1,'row-b8d2198291e4','{"@id":"row-b8d2198291e4","@type":"Row","worksheet":"worksheet-d8721db80aa9","position":5,"item":"item-d1fcf3ebc005","levels":2,"mode":"failuremode-2ce39ae5eee4","cause":"cause-a2ca906696ee","probability":0.001}');
INSERT INTO "resource" VALUES(1,'row-f4ad8c62fe24','{"@id":"row-f4ad8c62fe24","@type":"Row","worksheet":"worksheet-d8721db80aa9","position":7,"item":"item-29a7d05fc0f0","levels":2,"mode":"failuremode-ad43f4e504a2","cause":"cause-580dde512462","probability":0.001}');
INSERT INTO "resource" VALUES(1,'worksheet-d8721db80aa9','{"@id":"worksheet-d8721db80aa9","@type":"Worksheet","file":"loop.csv","table":1,"pathDigest":"f2e7e0aa17c8","columns":[{"label":"Item","text":"item"},{"label":"Parent item","text":"parent"},{"label":"Failure mode","text":"mode"},{"label":"Effect","text":"effect"},{"label":"Cause","text":"cause"},{"label":"Cause item","text":"cause_item"},{"label":"Gate","text":"gate"},{"label":"Probability","text":"probability"},{"label":"Severity","text":"severity"}],"namesParents":true,"worksheetKind":"design"}');
INSERT INTO "resource" VALUES(1,'row-40da0013053b','{"@id":"row-40da0013053b","@type":"Row","worksheet":"worksheet-d8721db80aa9","position":6,"item":"item-29a7d05fc0f0","levels":2,"mode":"failuremode-ad43f4e504a2","cause":"cause-d747f9c3506a","probability":0.05}');
INSERT INTO "resource" VALUES(2,'cause-6b9e20489f73','{"@id":"cause-6b9e20489f73","@type":"Cause","name":"Valve driver open","leadsTo":"failuremode-8d596a89b397"}');
INSERT INTO "resource" VALUES(2,'cause-f5a8cfb55114','{"@id":"cause-f5a8cfb55114","@type":"Cause","name":"Lamp driver open","leadsTo":"failuremode-8d596a89b397"}');
INSERT INTO "resource" VALUES(2,'effect-836f56cf9d75','{"@id":"effect-836f56cf9d75","@type":"Effect","name":"Loss of braking","item":"item-fc85e333c2d5","level":"final"}');
INSERT INTO "resource" VALUES(2,'effect-8b0ba13f59cc','{"@id":"effect-8b0ba13f59cc","@type":"Effect","name":"Cabin dark","item":"item-fc85e333c2d5","level":"final"}');
INSERT INTO "resource" VALUES(2,'endeffect-82a8de889e31','{"@id":"endeffect-82a8de889e31","@type":"EndEffect","name":"Loss of braking"}');
INSERT INTO "resource" VALUES(2,'endeffect-ba707d03f498','{"@id":"endeffect-ba707d03f498","@type":"EndEffect","name":"Cabin dark"}');
INSERT INTO "resource" VALUES(2,'failuremode-8d596a89b397','{"@id":"failuremode-8d596a89b397","@type":"FailureMode","name":"No output","item":"item-fc85e333c2d5"}');
INSERT INTO "resource" VALUES(2,'function-df3799222d61','{"@id":"function-df3799222d61","@type":"Function","name":"Drive brake valve","item":"item-fc85e333c2d5"}');
INSERT INTO "resource" VALUES(2,'function-f8c5fe3c4b4e','{"@id":"function-f8c5fe3c4b4e","@type":"Function","name":"Drive interior lamp","item":"item-fc85e333c2d5"}');
INSERT INTO "resource" VALUES(2,'item-fc85e333c2d5','{"@id":"item-fc85e333c2d5","@type":"Item","name":"ECU"}');
INSERT INTO "resource" VALUES(2,'project','{"@id":"project","@type":"Project","name":"ecu"}');
INSERT INTO "resource" VALUES(2,'row-7a7ed6954d9d','{"@id":"row-7a7ed6954d9d","@type":"Row","worksheet":"worksheet-42d20dc6365b","position":2,"item":"item-fc85e333c2d5","levels":1,"function":"function-f8c5fe3c4b4e","mode":"failuremode-8d596a89b397","cause":"cause-f5a8cfb55114","effects":["effect-8b0ba13f59cc"],"severity":2,"occurrence":6,"detection":5}');
INSERT INTO "resource" VALUES(2,'worksheet-42d20dc6365b','{"@id":"worksheet-42d20dc6365b","@type":"Worksheet","file":"two-functions.csv","table":1,"pathDigest":"41f27afecf11","columns":[{"label":"Item","text":"item"},{"label":"Function","text":"function"},{"label":"Failure mode","text":"mode"},{"label":"Cause","text":"cause"},{"label":"Effect","text":"effect"},{"label":"S","text":"severity"},{"label":"O","text":"occurrence"},{"label":"D","text":"detection"}],"namesParents":false,"worksheetKind":"design"}');
INSERT INTO "resource" VALUES(2,'action-3ca399eeb16b','{"@id":"action-3ca399eeb16b","@type":"Action","recommendedAction":"Add a monitor","owner":"Design","actionStatus":"open","byPerson":true}');
INSERT INTO "resource" VALUES(2,'item-14398285e9fe','{"@id":"item-14398285e9fe","@type":"Item","name":"Harness"}');
INSERT INTO "resource" VALUES(2,'row-b6e82abc5d02','{"@id":"row-b6e82abc5d02","@type":"Row","worksheet":"worksheet-42d20dc6365b","position":3,"item":"item-fc85e333c2d5","levels":1,"function":"function-df3799222d61","mode":"failuremode-8d596a89b397","cause":"cause-6b9e20489f73","effects":["effect-836f56cf9d75"],"severity":10,"occurrence":1,"detection":2,"actions":["action-3ca399eeb16b"]}');
INSERT INTO "resource" VALUES(2,'row-d3ce8de7582a','{"@id":"row-d3ce8de7582a","@type":"Row","worksheet":"worksheet-1f5d215e78db","position":1,"item":"item-14398285e9fe"}');
INSERT INTO "resource" VALUES(2,'worksheet-1f5d215e78db','{"@id":"worksheet-1f5d215e78db","@type":"Worksheet","table":1,"namesParents":false}');
CREATE TABLE revision (
	project INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	time TEXT NOT NULL, 
	author TEXT, 
	summary TEXT NOT NULL, 
	PRIMARY KEY (project, number), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "revision" VALUES(1,1,'2026-12-24T21:06:02.566922+00:00','reliability','Import loop.csv');
INSERT INTO "revision" VALUES(1,2,'2026-12-24T21:06:02.632647+00:00','reliability','Better impeller');
INSERT INTO "revision" VALUES(2,1,'2026-12-24T21:06:02.649781+00:00','reliability','Import two-functions.csv');
INSERT INTO "revision" VALUES(2,2,'2026-12-24T21:06:02.664167+00:00','reliability','Plan');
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
INSERT INTO "sqlite_sequence" VALUES('project',2);
COMMIT;
