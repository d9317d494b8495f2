# One probe of each form. `browser.rs` has the results that they must give.
api:
  __resources:
    counter: {type: instance, src: "self.made = (self.made || 0) + 1; return {};"}
    picture: {type: image, src: [/absent.png, /green.png]}
    lost: {type: image, src: /absent.png}
  Plain:
    __resources: [counter]
    __base: |
      var instance = reusableInstances.counter && {yes: 1}; // ends in a comment
    __additional:
      yes.once: return self.made === 1;
  Promised:
    __base: |
      <%api.Plain:plain%>
      var promise = Promise.resolve(plain);
  Called:
    __base: |
      <%api.Promised:later%>
      later.then(function(value) { callback(value); });
  Chained:
    __base: <%api.Called:promise%>
  Pictured:
    __resources: [picture]
    __test: return document.getElementById('resource-picture').naturalWidth > 0;
  Lost:
    __resources: [lost]
    __test: return true;
  Faulty:
    __additional:
      throws: throw new Error('<b>bad</b> \ud83d');
      rejects: return Promise.reject('no');
      waits: return new Promise(function() {});
      imports: <%api.Nothing:x%> return true;
  Spinning:
    __test: for (;;) {}
    __additional:
      after: return true;
