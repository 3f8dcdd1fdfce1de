/* The dictionary's vocabulary, which is part of the storage format: archive/ writes it and catalog/
 * reads it. Other triples in the graph, such as leases and annotations, are not read here.
 *
 *     DATASET a evo:DiachronicDataset ; dcterms:title "zoo" ; dq:format 1 ;
 *         dq:layout "packed" ; dq:generation "k3f9" ; dq:encoding "oxigraph" ;
 *         dq:revision "TOKEN" ; dq:epoch "TOKEN" ; dq:versionCount 2 ;
 *         evo:hasInstantiation VERSION ; dq:branch BRANCH ; dq:tag TAG ;
 *         dq:adopted true ; dq:typedChanges false .
 *     VERSION a evo:Dataset ; dcterms:hasVersion "v2" ; dq:slot 1 ; dcterms:created DATE ;
 *         dcterms:creator "author" ; dq:message "text" ; dq:triples 3 ; dq:digest "HEX" ;
 *         prov:wasRevisionOf VERSION ; dq:mergedFrom VERSION ; dq:dependsOn VERSION ;
 *         dq:part GRAPH ; evo:hasRecordSet GRAPH ; evo:hasSchemaSet GRAPH ;
 *         dq:materialized GRAPH ; dq:hasBlankNodes true ; dq:hasStandIns true ;
 *         dq:hasDoubles true ; dq:hasSideRecords true ; dq:adopted true .
 *     CHANGES a evo:ChangeSet ; evo:oldVersion VERSION ; evo:newVersion VERSION ;
 *         dq:added GRAPH ; dq:removed GRAPH ; dq:additions 2 ; dq:deletions 1 .
 *     BRANCH dq:name "main" ; dq:head VERSION .
 *     TAG dq:name "stable" ; dq:head VERSION .
 *
 * In format 2, a version has dq:state and dq:stateCount in place of its graphs and flags, and its
 * change set has no dq:added or dq:removed. One from before the conversion is its own only state.
 *
 *     DATASET dq:format 2 ; dq:unionDefault true .
 *     STATE dq:graphName "<http://example.org/g>" ; dq:triples 3 ; dq:digest "HEX" ; dq:part GRAPH
 * ; dq:hasBlankNodes true ; dq:added GRAPH ; dq:removed GRAPH ; dq:additions 2 ; dq:deletions 1 .
 *
 * Slots count from 0 without gaps. Without a `main` branch, the last version is its head. Every
 * other triple about a version, and every other dq: triple about a dataset, is kept as a Property.
 *
 * Readers poll three stamps, and read only what they say is new. So the one operation that changes
 * a dataset's entry (DELETE {} INSERT {} WHERE {}) also replaces:
 *   dq:revision      always, with a random token;
 *   dq:versionCount  when it adds versions;
 *   dq:epoch         with a random token, when it makes the dataset or alters what is said about a
 *                    version or change set that was already registered, or gives the dataset a kind
 *                    of property that it did not have (a branch, a tag and dq:owns aside).
 * If a change takes several operations, the last one replaces the stamps.
 *
 * On a store without isolation, DATASET dq:move is the IRI of the writer's lease token while it
 * moves triples between parts, and a new random token afterwards. It changes no stamp. */
#pragma once

#include "rdf/vocabulary.h"

#define DEFAULT_DICTIONARY "http://www.diachron-fp7.eu/archive/dictionary"
#define MAIN_BRANCH "main"
#define ENCODING DQ "encoding"
#define MOVE_TOKEN DQ "move"

/* After a dataset's IRI; a percent-encoded name follows. */
#define BRANCH_SEGMENT "/branches/"
#define TAG_SEGMENT "/tags/"
#define CHANGES_SEGMENT "/changes/"
