// Generated from yaml/general/layout.yaml.
const byId = id => document.getElementById(id);
const rect = id => byId(id).getBoundingClientRect();
