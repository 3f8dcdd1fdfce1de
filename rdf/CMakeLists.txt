diachron_layer(rdf
  PACKAGES gmp liblzma libutf8proc libxml-2.0 libxxhash nettle yajl zlib
  LIBRARIES bz2 csv Threads::Threads m
  ACYCLIC
  ORDER * syntax/ xsd/ blank/ results/ io/ tables/ files/)
