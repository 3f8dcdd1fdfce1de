/* The prefixes that a DIACHRON query need not declare. */
#pragma once

#include "rdf/term.h"

extern const Prefixes PREDECLARED_PREFIXES;
