# Members that are properties of each instance, so that no prototype shows them.
api:
  Document:
    location: return 'location' in document;
  Event:
    isTrusted: |
      return 'isTrusted' in (self.document ? document.createEvent('Event') : new Event('probe'));
  Location:
    __base: var instance = location;
