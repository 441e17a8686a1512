- id: humc-check
  name: humc check
  description: Find the faults in Humdrum and gabc files.
  entry: humc check
  language: python
  files: '(?i)\.(krn|hmd|hum|sol|slg|gabc)$'
  require_serial: true
