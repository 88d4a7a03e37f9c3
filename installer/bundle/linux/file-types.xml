<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-emgrec"><comment>EMG recording</comment><glob pattern="*.emgrec"/></mime-type>
  <mime-type type="application/x-emgstudy"><comment>Needle EMG study</comment><glob pattern="*.emgstudy"/></mime-type>
  <mime-type type="application/x-emgmodel"><comment>EMG decoder or classifier</comment><glob pattern="*.emgmodel"/></mime-type>
</mime-info>
