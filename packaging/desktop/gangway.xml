<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-gangway-store">
    <comment>gangway store</comment>
    <icon name="gangway"/>
    <glob pattern="*.gway"/>
    <magic priority="60">
      <match type="string" offset="0" value="GANGWAY\n"/>
    </magic>
  </mime-type>
</mime-info>
