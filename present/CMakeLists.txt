diachron_layer(present PACKAGES jansson ACYCLIC
  ORDER labels json *)
