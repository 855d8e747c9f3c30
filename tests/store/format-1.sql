BEGIN TRANSACTION;
CREATE TABLE change (
	project INTEGER NOT NULL, 
	revision INTEGER NOT NULL, 
	resource TEXT NOT NULL, 
	previous TEXT, 
	PRIMARY KEY (project, revision, resource), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "change" VALUES(1,1,'cause-02706487e3ff',NULL);
INSERT INTO "change" VALUES(1,1,'cause-08291f49ff6c',NULL);
INSERT INTO "change" VALUES(1,1,'cause-3a481a777e78',NULL);
INSERT INTO "change" VALUES(1,1,'cause-3d6c7a333f5d',NULL);
INSERT INTO "change" VALUES(1,1,'cause-5658ded8f909',NULL);
INSERT INTO "change" VALUES(1,1,'cause-79a19ac6536d',NULL);
INSERT INTO "change" VALUES(1,1,'cause-99caafa94505',NULL);
INSERT INTO "change" VALUES(1,1,'cause-de17a1c759f8',NULL);
INSERT INTO "change" VALUES(1,1,'cause-e024fa5c0544',NULL);
INSERT INTO "change" VALUES(1,1,'cause-e173864259e5',NULL);
INSERT INTO "change" VALUES(1,1,'cause-e6cbb1c04140',NULL);
INSERT INTO "change" VALUES(1,1,'control-0adec472d4c5',NULL);
INSERT INTO "change" VALUES(1,1,'control-387a23bed168',NULL);
INSERT INTO "change" VALUES(1,1,'control-5e408abbc781',NULL);
INSERT INTO "change" VALUES(1,1,'control-605e50f32387',NULL);
INSERT INTO "change" VALUES(1,1,'control-61eb512cd14b',NULL);
INSERT INTO "change" VALUES(1,1,'control-66b9b5845fca',NULL);
INSERT INTO "change" VALUES(1,1,'control-730890f5e26b',NULL);
INSERT INTO "change" VALUES(1,1,'control-785f80ba5710',NULL);
INSERT INTO "change" VALUES(1,1,'control-bdb5d4cba8ba',NULL);
INSERT INTO "change" VALUES(1,1,'control-c94f0fc980ed',NULL);
INSERT INTO "change" VALUES(1,1,'control-ddd1ad686e10',NULL);
INSERT INTO "change" VALUES(1,1,'control-def8b073da5e',NULL);
INSERT INTO "change" VALUES(1,1,'control-f0e69e27bbd6',NULL);
INSERT INTO "change" VALUES(1,1,'effect-23d44bfed08d',NULL);
INSERT INTO "change" VALUES(1,1,'effect-adbaa5c03744',NULL);
INSERT INTO "change" VALUES(1,1,'effect-bcd7bf6f2feb',NULL);
INSERT INTO "change" VALUES(1,1,'effect-c86c990f795c',NULL);
INSERT INTO "change" VALUES(1,1,'effect-cacfb2b7d302',NULL);
INSERT INTO "change" VALUES(1,1,'effect-cb17a92d6caf',NULL);
INSERT INTO "change" VALUES(1,1,'effect-dfd159f50e21',NULL);
INSERT INTO "change" VALUES(1,1,'endeffect-47eae4da8e58',NULL);
INSERT INTO "change" VALUES(1,1,'endeffect-ceac1e24ee6a',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-337d9d7174ad',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-396f7ecbff68',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-42ea794a4bcc',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-4f1c2b0c481a',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-53a1f1e6522a',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-ef1b5346836b',NULL);
INSERT INTO "change" VALUES(1,1,'failuremode-f9c0ecda1e10',NULL);
INSERT INTO "change" VALUES(1,1,'function-00aa5d324937',NULL);
INSERT INTO "change" VALUES(1,1,'function-0aab5641ddce',NULL);
INSERT INTO "change" VALUES(1,1,'function-38913ed670e8',NULL);
INSERT INTO "change" VALUES(1,1,'function-4ec5e0f2013d',NULL);
INSERT INTO "change" VALUES(1,1,'function-e57512601f39',NULL);
INSERT INTO "change" VALUES(1,1,'item-0bbaa86a529e',NULL);
INSERT INTO "change" VALUES(1,1,'item-375c9db024da',NULL);
INSERT INTO "change" VALUES(1,1,'item-576b3fec2ab2',NULL);
INSERT INTO "change" VALUES(1,1,'item-bc18b455799f',NULL);
INSERT INTO "change" VALUES(1,1,'item-fe9c2a08dd11',NULL);
INSERT INTO "change" VALUES(1,1,'link-123c81c6c44d',NULL);
INSERT INTO "change" VALUES(1,1,'link-1d7dfcdcec9a',NULL);
INSERT INTO "change" VALUES(1,1,'link-1f92e15d3945',NULL);
INSERT INTO "change" VALUES(1,1,'link-71bacdd6be70',NULL);
INSERT INTO "change" VALUES(1,1,'link-927baf1463c9',NULL);
INSERT INTO "change" VALUES(1,1,'link-a7060fe1e57a',NULL);
INSERT INTO "change" VALUES(1,1,'link-b89e4092c2bd',NULL);
INSERT INTO "change" VALUES(1,1,'link-bb496baa44e3',NULL);
INSERT INTO "change" VALUES(1,1,'link-c6da98ae150c',NULL);
INSERT INTO "change" VALUES(1,1,'project',NULL);
INSERT INTO "change" VALUES(1,1,'row-153bc1b3c6ce',NULL);
INSERT INTO "change" VALUES(1,1,'row-253477da86a7',NULL);
INSERT INTO "change" VALUES(1,1,'row-3f2f87016d8c',NULL);
INSERT INTO "change" VALUES(1,1,'row-42caa3dc49ea',NULL);
INSERT INTO "change" VALUES(1,1,'row-745fca875f5b',NULL);
INSERT INTO "change" VALUES(1,1,'row-88186b87426c',NULL);
INSERT INTO "change" VALUES(1,1,'row-9f3d62bd1d76',NULL);
INSERT INTO "change" VALUES(1,1,'row-ce39d8ecbff3',NULL);
INSERT INTO "change" VALUES(1,1,'row-d2d23f2665dc',NULL);
INSERT INTO "change" VALUES(1,1,'row-d52ce5d096c5',NULL);
INSERT INTO "change" VALUES(1,1,'row-eb211faf5b52',NULL);
INSERT INTO "change" VALUES(1,1,'worksheet-07d4bf2aa619',NULL);
INSERT INTO "change" VALUES(1,1,'worksheet-a18ccf64d8cf',NULL);
INSERT INTO "change" VALUES(1,1,'worksheet-b9cfa9791a69',NULL);
INSERT INTO "change" VALUES(1,2,'endeffect-34a403f7313b',NULL);
INSERT INTO "change" VALUES(1,2,'failuremode-4f1c2b0c481a','{"@id":"failuremode-4f1c2b0c481a","@type":"FailureMode","name":"Coolant flow too low","item":"item-fe9c2a08dd11"}');
INSERT INTO "change" VALUES(1,2,'link-1f92e15d3945','{"@id":"link-1f92e15d3945","@type":"Link","source":"effect-c86c990f795c","target":"failuremode-396f7ecbff68","origin":"ancestor","status":"active"}');
CREATE TABLE fmeagraph_format (
	version INTEGER NOT NULL, 
	PRIMARY KEY (version)
);
INSERT INTO "fmeagraph_format" VALUES(1);
CREATE TABLE project (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	head INTEGER NOT NULL, 
	UNIQUE (name)
);
INSERT INTO "project" VALUES(1,'cooling',2);
CREATE TABLE resource (
	project INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	document TEXT NOT NULL, 
	PRIMARY KEY (project, id), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "resource" VALUES(1,'cause-02706487e3ff','{"@id":"cause-02706487e3ff","@type":"Cause","name":"Pump seizes","leadsTo":"failuremode-53a1f1e6522a"}');
INSERT INTO "resource" VALUES(1,'cause-08291f49ff6c','{"@id":"cause-08291f49ff6c","@type":"Cause","name":"Pump seizes","leadsTo":"failuremode-ef1b5346836b"}');
INSERT INTO "resource" VALUES(1,'cause-3a481a777e78','{"@id":"cause-3a481a777e78","@type":"Cause","name":"Pump stops","leadsTo":"failuremode-f9c0ecda1e10","causeItemName":"Pump B","causeItem":"item-375c9db024da"}');
INSERT INTO "resource" VALUES(1,'cause-3d6c7a333f5d','{"@id":"cause-3d6c7a333f5d","@type":"Cause","name":"No 400 V output","leadsTo":"failuremode-ef1b5346836b","causeItemName":"Switchboard","causeItem":"item-bc18b455799f"}');
INSERT INTO "resource" VALUES(1,'cause-5658ded8f909','{"@id":"cause-5658ded8f909","@type":"Cause","name":"Pump stops","leadsTo":"failuremode-f9c0ecda1e10","causeItemName":"Pump A","causeItem":"item-0bbaa86a529e"}');
INSERT INTO "resource" VALUES(1,'cause-79a19ac6536d','{"@id":"cause-79a19ac6536d","@type":"Cause","name":"Main line blocked","leadsTo":"failuremode-396f7ecbff68"}');
INSERT INTO "resource" VALUES(1,'cause-99caafa94505','{"@id":"cause-99caafa94505","@type":"Cause","name":"Main breaker trips","leadsTo":"failuremode-337d9d7174ad"}');
INSERT INTO "resource" VALUES(1,'cause-de17a1c759f8','{"@id":"cause-de17a1c759f8","@type":"Cause","name":"No 400 V output","leadsTo":"failuremode-53a1f1e6522a","causeItemName":"Switchboard","causeItem":"item-bc18b455799f"}');
INSERT INTO "resource" VALUES(1,'cause-e024fa5c0544','{"@id":"cause-e024fa5c0544","@type":"Cause","name":"Exchanger fouled","leadsTo":"failuremode-4f1c2b0c481a"}');
INSERT INTO "resource" VALUES(1,'cause-e173864259e5','{"@id":"cause-e173864259e5","@type":"Cause","name":"No pump delivers","leadsTo":"failuremode-396f7ecbff68","causeItemName":"Pump set","causeItem":"item-576b3fec2ab2"}');
INSERT INTO "resource" VALUES(1,'cause-e6cbb1c04140','{"@id":"cause-e6cbb1c04140","@type":"Cause","name":"Impeller worn","leadsTo":"failuremode-42ea794a4bcc"}');
INSERT INTO "resource" VALUES(1,'control-0adec472d4c5','{"@id":"control-0adec472d4c5","@type":"Control","name":"Low-flow alarm","kind":"detection"}');
INSERT INTO "resource" VALUES(1,'control-387a23bed168','{"@id":"control-387a23bed168","@type":"Control","name":"Inlet strainer","kind":"prevention"}');
INSERT INTO "resource" VALUES(1,'control-5e408abbc781','{"@id":"control-5e408abbc781","@type":"Control","name":"Two pumps in parallel","kind":"prevention"}');
INSERT INTO "resource" VALUES(1,'control-605e50f32387','{"@id":"control-605e50f32387","@type":"Control","name":"Running signal","kind":"detection"}');
INSERT INTO "resource" VALUES(1,'control-61eb512cd14b','{"@id":"control-61eb512cd14b","@type":"Control","name":"Weekly changeover","kind":"prevention"}');
INSERT INTO "resource" VALUES(1,'control-66b9b5845fca','{"@id":"control-66b9b5845fca","@type":"Control","name":"Selective protection","kind":"prevention"}');
INSERT INTO "resource" VALUES(1,'control-730890f5e26b','{"@id":"control-730890f5e26b","@type":"Control","name":"Yearly inspection","kind":"detection"}');
INSERT INTO "resource" VALUES(1,'control-785f80ba5710','{"@id":"control-785f80ba5710","@type":"Control","name":"Vibration check","kind":"detection"}');
INSERT INTO "resource" VALUES(1,'control-bdb5d4cba8ba','{"@id":"control-bdb5d4cba8ba","@type":"Control","name":"Water treatment","kind":"prevention"}');
INSERT INTO "resource" VALUES(1,'control-c94f0fc980ed','{"@id":"control-c94f0fc980ed","@type":"Control","name":"Hardened impeller","kind":"prevention"}');
INSERT INTO "resource" VALUES(1,'control-ddd1ad686e10','{"@id":"control-ddd1ad686e10","@type":"Control","name":"Temperature trend","kind":"detection"}');
INSERT INTO "resource" VALUES(1,'control-def8b073da5e','{"@id":"control-def8b073da5e","@type":"Control","name":"Lubrication plan","kind":"prevention"}');
INSERT INTO "resource" VALUES(1,'control-f0e69e27bbd6','{"@id":"control-f0e69e27bbd6","@type":"Control","name":"Undervoltage relay","kind":"detection"}');
INSERT INTO "resource" VALUES(1,'effect-23d44bfed08d','{"@id":"effect-23d44bfed08d","@type":"Effect","name":"Batch takes longer","item":"item-fe9c2a08dd11","level":"final"}');
INSERT INTO "resource" VALUES(1,'effect-adbaa5c03744','{"@id":"effect-adbaa5c03744","@type":"Effect","name":"No pump delivers","item":"item-0bbaa86a529e","level":"final"}');
INSERT INTO "resource" VALUES(1,'effect-bcd7bf6f2feb','{"@id":"effect-bcd7bf6f2feb","@type":"Effect","name":"No coolant flow","item":"item-bc18b455799f","level":"final"}');
INSERT INTO "resource" VALUES(1,'effect-c86c990f795c','{"@id":"effect-c86c990f795c","@type":"Effect","name":"No coolant flow","item":"item-576b3fec2ab2","level":"final"}');
INSERT INTO "resource" VALUES(1,'effect-cacfb2b7d302','{"@id":"effect-cacfb2b7d302","@type":"Effect","name":"Reactor overheats","item":"item-375c9db024da","level":"final"}');
INSERT INTO "resource" VALUES(1,'effect-cb17a92d6caf','{"@id":"effect-cb17a92d6caf","@type":"Effect","name":"Reactor overheats","item":"item-fe9c2a08dd11","level":"final"}');
INSERT INTO "resource" VALUES(1,'effect-dfd159f50e21','{"@id":"effect-dfd159f50e21","@type":"Effect","name":"Coolant flow too low","item":"item-0bbaa86a529e","level":"final"}');
INSERT INTO "resource" VALUES(1,'endeffect-47eae4da8e58','{"@id":"endeffect-47eae4da8e58","@type":"EndEffect","name":"Batch takes longer"}');
INSERT INTO "resource" VALUES(1,'endeffect-ceac1e24ee6a','{"@id":"endeffect-ceac1e24ee6a","@type":"EndEffect","name":"Reactor overheats"}');
INSERT INTO "resource" VALUES(1,'failuremode-337d9d7174ad','{"@id":"failuremode-337d9d7174ad","@type":"FailureMode","name":"No 400 V output","item":"item-bc18b455799f"}');
INSERT INTO "resource" VALUES(1,'failuremode-396f7ecbff68','{"@id":"failuremode-396f7ecbff68","@type":"FailureMode","name":"No coolant flow","item":"item-fe9c2a08dd11"}');
INSERT INTO "resource" VALUES(1,'failuremode-42ea794a4bcc','{"@id":"failuremode-42ea794a4bcc","@type":"FailureMode","name":"Head too low","item":"item-0bbaa86a529e"}');
INSERT INTO "resource" VALUES(1,'failuremode-53a1f1e6522a','{"@id":"failuremode-53a1f1e6522a","@type":"FailureMode","name":"Pump stops","item":"item-0bbaa86a529e"}');
INSERT INTO "resource" VALUES(1,'failuremode-ef1b5346836b','{"@id":"failuremode-ef1b5346836b","@type":"FailureMode","name":"Pump stops","item":"item-375c9db024da"}');
INSERT INTO "resource" VALUES(1,'failuremode-f9c0ecda1e10','{"@id":"failuremode-f9c0ecda1e10","@type":"FailureMode","name":"No pump delivers","item":"item-576b3fec2ab2"}');
INSERT INTO "resource" VALUES(1,'function-00aa5d324937','{"@id":"function-00aa5d324937","@type":"Function","name":"Circulate coolant","item":"item-576b3fec2ab2"}');
INSERT INTO "resource" VALUES(1,'function-0aab5641ddce','{"@id":"function-0aab5641ddce","@type":"Function","name":"Feed the pump motors","item":"item-bc18b455799f"}');
INSERT INTO "resource" VALUES(1,'function-38913ed670e8','{"@id":"function-38913ed670e8","@type":"Function","name":"Deliver 40 m3/h","item":"item-0bbaa86a529e"}');
INSERT INTO "resource" VALUES(1,'function-4ec5e0f2013d','{"@id":"function-4ec5e0f2013d","@type":"Function","name":"Deliver 40 m3/h","item":"item-375c9db024da"}');
INSERT INTO "resource" VALUES(1,'function-e57512601f39','{"@id":"function-e57512601f39","@type":"Function","name":"Remove heat from the reactor","item":"item-fe9c2a08dd11"}');
INSERT INTO "resource" VALUES(1,'item-0bbaa86a529e','{"@id":"item-0bbaa86a529e","@type":"Item","name":"Pump A","parent":"item-576b3fec2ab2"}');
INSERT INTO "resource" VALUES(1,'item-375c9db024da','{"@id":"item-375c9db024da","@type":"Item","name":"Pump B","parent":"item-576b3fec2ab2"}');
INSERT INTO "resource" VALUES(1,'item-576b3fec2ab2','{"@id":"item-576b3fec2ab2","@type":"Item","name":"Pump set","parent":"item-fe9c2a08dd11"}');
INSERT INTO "resource" VALUES(1,'item-bc18b455799f','{"@id":"item-bc18b455799f","@type":"Item","name":"Switchboard","parent":"item-fe9c2a08dd11"}');
INSERT INTO "resource" VALUES(1,'item-fe9c2a08dd11','{"@id":"item-fe9c2a08dd11","@type":"Item","name":"Cooling loop"}');
INSERT INTO "resource" VALUES(1,'link-123c81c6c44d','{"@id":"link-123c81c6c44d","@type":"Link","source":"effect-bcd7bf6f2feb","target":"failuremode-396f7ecbff68","origin":"ancestor","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-1d7dfcdcec9a','{"@id":"link-1d7dfcdcec9a","@type":"Link","source":"cause-3d6c7a333f5d","target":"failuremode-337d9d7174ad","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-71bacdd6be70','{"@id":"link-71bacdd6be70","@type":"Link","source":"effect-dfd159f50e21","target":"failuremode-4f1c2b0c481a","origin":"ancestor","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-927baf1463c9','{"@id":"link-927baf1463c9","@type":"Link","source":"effect-adbaa5c03744","target":"failuremode-f9c0ecda1e10","origin":"ancestor","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-a7060fe1e57a','{"@id":"link-a7060fe1e57a","@type":"Link","source":"cause-de17a1c759f8","target":"failuremode-337d9d7174ad","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-b89e4092c2bd','{"@id":"link-b89e4092c2bd","@type":"Link","source":"cause-3a481a777e78","target":"failuremode-ef1b5346836b","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-bb496baa44e3','{"@id":"link-bb496baa44e3","@type":"Link","source":"cause-e173864259e5","target":"failuremode-f9c0ecda1e10","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'link-c6da98ae150c','{"@id":"link-c6da98ae150c","@type":"Link","source":"cause-5658ded8f909","target":"failuremode-53a1f1e6522a","origin":"cause-item","status":"active"}');
INSERT INTO "resource" VALUES(1,'project','{"@id":"project","@type":"Project","name":"cooling"}');
INSERT INTO "resource" VALUES(1,'row-153bc1b3c6ce','{"@id":"row-153bc1b3c6ce","@type":"Row","worksheet":"worksheet-a18ccf64d8cf","position":3,"item":"item-576b3fec2ab2","levels":2,"function":"function-00aa5d324937","mode":"failuremode-f9c0ecda1e10","cause":"cause-3a481a777e78","effects":["effect-c86c990f795c"],"controls":["control-61eb512cd14b","control-605e50f32387"],"gate":"AND","severity":8,"occurrence":4,"detection":2}');
INSERT INTO "resource" VALUES(1,'row-253477da86a7','{"@id":"row-253477da86a7","@type":"Row","worksheet":"worksheet-07d4bf2aa619","position":2,"item":"item-fe9c2a08dd11","levels":1,"function":"function-e57512601f39","mode":"failuremode-396f7ecbff68","cause":"cause-e173864259e5","effects":["effect-cb17a92d6caf"],"controls":["control-5e408abbc781","control-0adec472d4c5"],"severity":10,"occurrence":2,"detection":3}');
INSERT INTO "resource" VALUES(1,'row-3f2f87016d8c','{"@id":"row-3f2f87016d8c","@type":"Row","worksheet":"worksheet-a18ccf64d8cf","position":2,"item":"item-576b3fec2ab2","levels":2,"function":"function-00aa5d324937","mode":"failuremode-f9c0ecda1e10","cause":"cause-5658ded8f909","effects":["effect-c86c990f795c"],"controls":["control-61eb512cd14b","control-605e50f32387"],"gate":"AND","severity":8,"occurrence":4,"detection":2}');
INSERT INTO "resource" VALUES(1,'row-42caa3dc49ea','{"@id":"row-42caa3dc49ea","@type":"Row","worksheet":"worksheet-07d4bf2aa619","position":4,"item":"item-fe9c2a08dd11","levels":1,"function":"function-e57512601f39","mode":"failuremode-4f1c2b0c481a","cause":"cause-e024fa5c0544","effects":["effect-23d44bfed08d"],"controls":["control-bdb5d4cba8ba","control-ddd1ad686e10"],"severity":5,"occurrence":5,"detection":4,"probability":0.02}');
INSERT INTO "resource" VALUES(1,'row-745fca875f5b','{"@id":"row-745fca875f5b","@type":"Row","worksheet":"worksheet-b9cfa9791a69","position":2,"item":"item-0bbaa86a529e","levels":2,"function":"function-38913ed670e8","mode":"failuremode-53a1f1e6522a","cause":"cause-02706487e3ff","effects":["effect-adbaa5c03744"],"controls":["control-def8b073da5e","control-785f80ba5710"],"severity":4,"occurrence":5,"detection":5,"probability":0.03}');
INSERT INTO "resource" VALUES(1,'row-88186b87426c','{"@id":"row-88186b87426c","@type":"Row","worksheet":"worksheet-b9cfa9791a69","position":3,"item":"item-0bbaa86a529e","levels":2,"function":"function-38913ed670e8","mode":"failuremode-53a1f1e6522a","cause":"cause-de17a1c759f8","effects":["effect-adbaa5c03744"],"controls":["control-f0e69e27bbd6"],"severity":4,"occurrence":3,"detection":2}');
INSERT INTO "resource" VALUES(1,'row-9f3d62bd1d76','{"@id":"row-9f3d62bd1d76","@type":"Row","worksheet":"worksheet-b9cfa9791a69","position":4,"item":"item-0bbaa86a529e","levels":2,"function":"function-38913ed670e8","mode":"failuremode-42ea794a4bcc","cause":"cause-e6cbb1c04140","effects":["effect-dfd159f50e21"],"controls":["control-c94f0fc980ed","control-730890f5e26b"],"severity":5,"occurrence":4,"detection":7,"probability":0.01}');
INSERT INTO "resource" VALUES(1,'row-ce39d8ecbff3','{"@id":"row-ce39d8ecbff3","@type":"Row","worksheet":"worksheet-a18ccf64d8cf","position":4,"item":"item-bc18b455799f","levels":2,"function":"function-0aab5641ddce","mode":"failuremode-337d9d7174ad","cause":"cause-99caafa94505","effects":["effect-bcd7bf6f2feb"],"controls":["control-66b9b5845fca","control-f0e69e27bbd6"],"severity":6,"occurrence":3,"detection":2,"probability":0.002}');
INSERT INTO "resource" VALUES(1,'row-d2d23f2665dc','{"@id":"row-d2d23f2665dc","@type":"Row","worksheet":"worksheet-07d4bf2aa619","position":3,"item":"item-fe9c2a08dd11","levels":1,"function":"function-e57512601f39","mode":"failuremode-396f7ecbff68","cause":"cause-79a19ac6536d","effects":["effect-cb17a92d6caf"],"controls":["control-387a23bed168","control-0adec472d4c5"],"severity":10,"occurrence":2,"detection":6,"probability":0.0001}');
INSERT INTO "resource" VALUES(1,'row-d52ce5d096c5','{"@id":"row-d52ce5d096c5","@type":"Row","worksheet":"worksheet-b9cfa9791a69","position":5,"item":"item-375c9db024da","levels":2,"function":"function-4ec5e0f2013d","mode":"failuremode-ef1b5346836b","cause":"cause-08291f49ff6c","effects":["effect-cacfb2b7d302"],"controls":["control-def8b073da5e","control-785f80ba5710"],"severity":10,"occurrence":5,"detection":5,"probability":0.04}');
INSERT INTO "resource" VALUES(1,'row-eb211faf5b52','{"@id":"row-eb211faf5b52","@type":"Row","worksheet":"worksheet-b9cfa9791a69","position":6,"item":"item-375c9db024da","levels":2,"function":"function-4ec5e0f2013d","mode":"failuremode-ef1b5346836b","cause":"cause-3d6c7a333f5d","effects":["effect-cacfb2b7d302"],"controls":["control-f0e69e27bbd6"],"severity":10,"occurrence":3,"detection":2}');
INSERT INTO "resource" VALUES(1,'worksheet-07d4bf2aa619','{"@id":"worksheet-07d4bf2aa619","@type":"Worksheet","file":"1-loop.csv","table":1,"pathDigest":"d50fcec3d42f","columns":[{"label":"Parent item","text":"parent"},{"label":"Item","text":"item"},{"label":"Function","text":"function"},{"label":"Failure mode","text":"mode"},{"label":"Gate","text":"gate"},{"label":"Effect","text":"effect"},{"label":"Severity","text":"severity"},{"label":"Cause","text":"cause"},{"label":"Cause item","text":"cause_item"},{"label":"Occurrence","text":"occurrence"},{"label":"Detection","text":"detection"},{"label":"Probability","text":"probability"},{"label":"Prevention control","text":"prevention_control"},{"label":"Detection control","text":"detection_control"}],"namesParents":true}');
INSERT INTO "resource" VALUES(1,'worksheet-a18ccf64d8cf','{"@id":"worksheet-a18ccf64d8cf","@type":"Worksheet","file":"2-subsystems.csv","table":1,"pathDigest":"88543ac36199","columns":[{"label":"Parent item","text":"parent"},{"label":"Item","text":"item"},{"label":"Function","text":"function"},{"label":"Failure mode","text":"mode"},{"label":"Gate","text":"gate"},{"label":"Effect","text":"effect"},{"label":"Severity","text":"severity"},{"label":"Cause","text":"cause"},{"label":"Cause item","text":"cause_item"},{"label":"Occurrence","text":"occurrence"},{"label":"Detection","text":"detection"},{"label":"Probability","text":"probability"},{"label":"Prevention control","text":"prevention_control"},{"label":"Detection control","text":"detection_control"}],"namesParents":true}');
INSERT INTO "resource" VALUES(1,'worksheet-b9cfa9791a69','{"@id":"worksheet-b9cfa9791a69","@type":"Worksheet","file":"3-pumps.csv","table":1,"pathDigest":"827b538e82c6","columns":[{"label":"Parent item","text":"parent"},{"label":"Item","text":"item"},{"label":"Function","text":"function"},{"label":"Failure mode","text":"mode"},{"label":"Gate","text":"gate"},{"label":"Effect","text":"effect"},{"label":"Severity","text":"severity"},{"label":"Cause","text":"cause"},{"label":"Cause item","text":"cause_item"},{"label":"Occurrence","text":"occurrence"},{"label":"Detection","text":"detection"},{"label":"Probability","text":"probability"},{"label":"Prevention control","text":"prevention_control"},{"label":"Detection control","text":"detection_control"}],"namesParents":true}');
INSERT INTO "resource" VALUES(1,'endeffect-34a403f7313b','{"@id":"endeffect-34a403f7313b","@type":"EndEffect","name":"No coolant flow"}');
INSERT INTO "resource" VALUES(1,'failuremode-4f1c2b0c481a','{"@id":"failuremode-4f1c2b0c481a","@type":"FailureMode","name":"Coolant flow too low","item":"item-fe9c2a08dd11","gateOverride":"OR"}');
INSERT INTO "resource" VALUES(1,'link-1f92e15d3945','{"@id":"link-1f92e15d3945","@type":"Link","source":"effect-c86c990f795c","target":"failuremode-396f7ecbff68","origin":"person","status":"rejected","author":"tester"}');
CREATE TABLE revision (
	project INTEGER NOT NULL, 
	number INTEGER NOT NULL, 
	time TEXT NOT NULL, 
	author TEXT, 
	summary TEXT NOT NULL, 
	PRIMARY KEY (project, number), 
	FOREIGN KEY(project) REFERENCES project (id)
);
INSERT INTO "revision" VALUES(1,1,'2026-12-20T12:06:47+00:00','tester','Import 1-loop.csv, 2-subsystems.csv, 3-pumps.csv');
INSERT INTO "revision" VALUES(1,2,'2026-12-20T12:06:47+00:00','tester','Edit');
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('project',1);
COMMIT;
