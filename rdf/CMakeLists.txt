diachron_layer(rdf)
