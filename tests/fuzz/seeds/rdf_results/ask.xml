<sparql><head/><boolean>true</boolean></sparql>
